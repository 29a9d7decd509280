// After each period, adds to each shape's advantage what the live cache cost and takes away what that shape would have, with
// one adder and the ledger's prices. It asks for a move once an advantage, less a margin for risk, passes the threshold.
module ct_tiny_scorer import ct_ledger_pkg::*, cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  ct_sram_pkg::sram_pins_t sram_pins_i,

  input  logic                    start_i,
  input  logic                    side_i,
  input  line_t                   line_i,
  input  config_t                 live_i,
  input  logic [6:0]              threshold_i,
  input  logic                    hits_i,       // savings in hits count

  input  count_t [TinyShapes-1:0] misses_i,
  input  count_t                  live_misses_i,
  input  count_t [1:0]            blocks_i,
  input  logic                    cold_i,
  input  logic                    first_i,

  output logic                    quote_o,
  output logic                    move_o,
  output config_t                 index_o,
  output field_e                  field_o,
  input  logic                    quoted_i,
  input  logic [CostBits-1:0]     cost_i,
  input  logic                    excluded_i,
  input  logic                    answered_i,

  output logic                    done_o,
  output logic                    gained_o,     // an advantage passed the slot's record
  output logic                    moved_o       // a move was granted or refused
);
  localparam int AdvantageBits = TinyGainShift + 9;

  typedef enum logic [2:0] {Idle, Read, Load, Term, Store, Risk, Decide, Move} state_e;

  state_e                          state_q;
  shape_t                          shape_q, leader_q;
  // Misses, blocks of fetches and blocks of data references: for each, the shape's and then the live cache's.
  logic [2:0]                      term_q;
  count_t                          left_q, count;
  logic signed [TinySumBits-1:0]   sum_q;
  logic [TinySumBits-1:0]          amount;
  logic signed [AdvantageBits-1:0] stored, advantage;
  logic [7:0]                      record_q;
  logic                            gained_q, done_q, moved_q;

  config_t index;
  logic    present, absent, doubtful, term_ends, last_term, skips, ranks, moves_on, gains, wins, negative, subtracts;

  assign present   = tiny_has(int'(side_i), int'(line_i), int'(shape_q)) != 0;
  assign index     = config_t'(tiny_index(int'(side_i), int'(line_i), int'(shape_q)));
  assign absent    = !present || index == live_i;
  // Cold sets and a full counter hide misses, so they can lower an advantage but leave none.
  assign doubtful  = cold_i || &misses_i[shape_q];
  assign skips     = state_q == Term && quoted_i && excluded_i && term_q == 3'd0;
  assign term_ends = state_q == Term && quoted_i && left_q == '0;
  assign last_term = term_q == 3'd5 || (term_q == 3'd1 && (cold_i || !hits_i));
  assign ranks     = state_q == Risk && left_q == '0;
  assign moves_on  = (state_q == Read && absent) || skips || ranks;

  assign quote_o = state_q == Term && !term_ends && !skips;
  assign move_o  = state_q == Move;
  assign index_o = state_q == Term && term_q[0] ? live_i : index;
  assign field_o = field_e'(term_q[2:1]);

  assign negative  = sum_q[TinySumBits-1];
  assign advantage = doubtful && !negative ? '0
                   : sum_q[TinySumBits-1:AdvantageBits-1] == {(TinySumBits-AdvantageBits+1){negative}} ? AdvantageBits'(sum_q)
                   : {negative, {(AdvantageBits-1){!negative}}};
  assign gains     = ranks && !negative && advantage[TinyGainShift+:8] > record_q;
  assign wins      = record_q > 8'(threshold_i);

  // An excluded shape's word is written too, since the next period loads it before it knows.
  ct_sram_macro #(.Depth(TinyShapes), .Width(AdvantageBits), .SharedPort(1'b1)) u_advantages (
    .clk_i, .sram_pins_i,
    .read_i(state_q == Read && !absent), .read_addr_i(shape_q), .read_data_o(stored),
    .write_i(state_q == Store || skips), .write_addr_i(shape_q), .write_data_i(advantage)
  );

  // The next term's count. Misses are scaled up by the sampling.
  always_comb begin
    if (state_q == Load) count = misses_i[shape_q];
    else if (state_q == Store) count = count_t'(tiny_risk(int'(side_i), int'(shape_q)));
    else count = term_q == 3'd0 ? live_misses_i : blocks_i[term_q > 3'd2];
    amount = TinySumBits'(cost_i);
    for (int line = 0; line < TinyLines; line++) begin
      if (term_q[2:1] == '0 && line_i == line_t'(line)) amount = TinySumBits'(cost_i[MissBits-1:0]) << tiny_group_bits(line);
    end
    if (state_q == Risk) amount = TinySumBits'(threshold_i) << (TinyGainShift - 4);
  end

  assign subtracts = state_q == Risk || !term_q[0];

  always_ff @(posedge clk_i) begin
    if (state_q == Load) sum_q <= first_i ? '0 : TinySumBits'(stored);
    else if ((state_q == Risk || (state_q == Term && quoted_i)) && left_q != '0)
      sum_q <= sum_q + (amount ^ {TinySumBits{subtracts}}) + TinySumBits'(subtracts);

    if (state_q == Load || state_q == Store || term_ends) left_q <= count;
    else if ((state_q == Risk || (state_q == Term && quoted_i)) && left_q != '0) left_q <= left_q - 1'b1;

    if (gains) leader_q <= shape_q;
  end

  assign done_o   = done_q;
  assign gained_o = gained_q;
  assign moved_o  = moved_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {state_q, shape_q, term_q, record_q, gained_q, done_q, moved_q} <= {Idle, shape_t'(0), 14'd0};
    end else begin
      done_q  <= state_q == Decide && !wins;
      moved_q <= state_q == Move && answered_i;
      case (state_q)
        Idle:    if (start_i) {state_q, shape_q, gained_q} <= {Read, shape_t'(0), 1'b0};
        Read:    state_q <= Load;
        Load:    {state_q, term_q} <= {Term, 3'd0};
        Term:    if (term_ends && last_term) state_q <= Store;
                 else if (term_ends) term_q <= term_q + 1'b1;
        Store:   state_q <= Risk;
        Risk:    if (gains) {record_q, gained_q} <= {advantage[TinyGainShift+:8], 1'b1};
        Decide:  if (!wins) state_q <= Idle;
                 else {state_q, shape_q} <= {Move, leader_q};
        default: if (answered_i) state_q <= Idle;
      endcase
      if (moves_on && shape_q == shape_t'(TinyShapes - 1)) state_q <= Decide;
      else if (moves_on) {state_q, shape_q} <= {Read, shape_q + 1'b1};
    end
  end
endmodule
