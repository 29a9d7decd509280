// Names the hierarchies that the selector scores when it does not score them all.
//
// For each line size it starts from the first cache in each role, and tries every L2, L1I, L1D and again L2, each
// beside the best of the others so far. The winner meets the champion, which is that of the earlier line sizes.
// In autonomous mode the last trial is the live hierarchy.
module ct_descent import ct_pkg::*, cachetuner_pkg::*, ct_selector_pkg::*, ct_uspacs_pkg::*; (
  input  logic   clk_i,
  input  logic   start_i,
  input  logic   autonomous_i,
  input  index_t live_i,

  // What the selector found for the present trial, and its choice before it.
  input  logic   compared_i,
  input  logic   better_i,
  input  index_t choice_i,

  output index_t index_o,
  output logic   first_o,  // the trial is the first of its line size, and so has nothing to beat
  output logic   known_o,  // the trial is the best so far, and so need not be scored
  output logic   live_o,
  output logic   last_o
);
  localparam int LineBits  = index_bits(LineSizes);
  localparam int CacheBits = index_bits(MostCaches);

  typedef enum logic [2:0] {L2, L1i, L1d, L2Again, Champion, Live} pass_e;

  pass_e                state_q, next_pass;
  logic [LineBits-1:0]  line_q, line;
  // The cache that is tried in the pass's role, the best of this line size so far, and the two together.
  logic [CacheBits-1:0] trial_q, l1i_q, l1d_q, l2_q, l1i, l1d, l2;
  index_t               champion_q, tried;
  logic                 ends_pass, ends_line, last_line;

  assign line = LineSizes == 1 ? '0 : line_q;
  assign l1i  = state_q == L1i ? trial_q : l1i_q;
  assign l1d  = state_q == L1d ? trial_q : l1d_q;
  assign l2   = state_q == L2 || state_q == L2Again ? trial_q : l2_q;

  always_comb begin
    tried     = '0;
    ends_pass = 1'b1;
    for (int each = 0; each < LineSizes; each++) begin
      if (int'(line) == each) begin
        tried = IndexBits'(hierarchy_index(each, int'(l1i), int'(l1d), int'(l2)));
        case (state_q)
          L1i:         ends_pass = trial_q == CacheBits'(line_caches(each, RoleL1i) - 1);
          L1d:         ends_pass = trial_q == CacheBits'(line_caches(each, RoleL1d) - 1);
          L2, L2Again: ends_pass = trial_q == CacheBits'(line_caches(each, RoleL2) - 1);
          default: ;
        endcase
      end
    end
  end

  assign ends_line = ends_pass && state_q == (line == '0 ? L2Again : Champion);
  assign last_line = int'(line) >= LineSizes - 1;

  assign index_o = state_q == Champion ? champion_q : !live_o ? tried : autonomous_i ? live_i : '0;
  assign first_o = state_q == L2 && trial_q == '0;
  assign known_o = !first_o && state_q < Champion && {l1i, l1d, l2} == {l1i_q, l1d_q, l2_q};
  assign live_o  = state_q >= Live;
  assign last_o  = live_o || (ends_line && last_line && !autonomous_i);

  always_comb begin
    case (state_q)
      L2:      next_pass = L1i;
      L1i:     next_pass = L1d;
      L1d:     next_pass = L2Again;
      L2Again: next_pass = ends_line ? Live : Champion;
      default: next_pass = Live;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      state_q <= L2;
      {line_q, trial_q, l1i_q, l1d_q, l2_q} <= '0;
    end else if (compared_i) begin
      if (better_i) {l1i_q, l1d_q, l2_q} <= {l1i, l1d, l2};
      if (first_o) champion_q <= choice_i;
      trial_q <= ends_pass ? '0 : trial_q + 1'b1;
      if (ends_line && !last_line) begin
        state_q <= L2;
        line_q  <= line + 1'b1;
        {l1i_q, l1d_q, l2_q} <= '0;
      end else if (ends_pass) begin
        state_q <= next_pass;
      end
    end
  end
endmodule
