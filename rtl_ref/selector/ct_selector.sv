`include "ct_assert.svh"

// Has configurations scored in turn, and chooses for each side the first with the lowest score: from all of them, or
// from those that a descent names. It takes software's settings when it starts, so that one set of rules scores all.
module ct_selector import ct_regmap_pkg::*, cachetuner_pkg::*, ct_selector_pkg::*; (
  input  logic            clk_i,
  input  logic            rst_ni,

  input  logic            start_i,
  input  logic            launch_i,    // only take the settings, for the autonomous mode
  input  logic            abort_i,
  input  logic            sound_i,
  input  mode_reg_t       mode_i,
  input  options_reg_t    options_i,
  input  miss_limit_reg_t miss_limit_i,
  output rules_t          rules_o,

  // The live configuration, while the tuner is autonomous. Only a descent reads these.
  input  logic            autonomous_i,
  input  index_t          live_i,
  input  logic            at_home_i,

  output job_t            job_o,
  input  logic            scorer_idle_i,
  input  score_t          score_i,
  input  logic            excluded_i,

  output logic            busy_o,      // and not in its last cycle
  output logic            selected_o,  // its last cycle
  output logic            commit_o,    // the choices go to the configuration registers at this edge
  output logic [1:0]      found_o,
  output index_t [1:0]    choices_o
);
  typedef enum logic [2:0] {Idle, Start, Score, Compare, Finish, Name} selector_e;

  localparam selector_e Begin = ByCache != 0 ? Name : Start;
  // The best hierarchy gets this shift of its score on top when it meets the live one, since a switch costs a refill.
  localparam int HandicapShift = 3;

  selector_e          state_q, state_d;
  rules_t             rules_q;
  logic               side_q, hits_only_q, better_q;
  logic               side, first, known, last, last_side, naming, is_live, lower, improves, spoiled, unused_mode;
  index_t             index_q, named;
  score_t             best_q;
  logic [Sides-1:0]   found_q;
  index_t [Sides-1:0] choice_q;

  assign unused_mode = mode_i.irq ^ mode_i.drop;

  if (ByCache != 0) begin : g_descent
    ct_descent u_descent (
      .clk_i, .start_i, .autonomous_i, .live_i,
      .compared_i(state_q == Compare), .better_i(better_q), .choice_i(choice_q[0]),
      .index_o(named), .first_o(first), .known_o(known), .live_o(is_live), .last_o(last)
    );
  end else begin : g_all
    logic unused_live;

    assign unused_live = ^{autonomous_i, live_i};
    assign named       = '0;
    assign first       = index_q == '0;
    assign known       = 1'b0;
    assign is_live     = 1'b0;
    assign last        = index_q == IndexBits'(side_configs(int'(side)) - 1);
  end

  assign side       = Sides == 2 && side_q;
  assign last_side  = Sides == 1 || side;
  assign naming     = ByCache != 0 && state_q == Name;
  assign improves   = state_q == Compare && better_q;
  // In halves, or this would be the tuner's longest carry chain by far.
  assign lower      = score_i.high == best_q.high ? score_i.low < best_q.low : score_i.high < best_q.high;
  // The best so far is no choice if the walk does not end.
  assign spoiled    = (abort_i && state_q != Idle) || (state_q > Finish && !naming);

  always_comb begin
    state_d = state_q;
    case (state_q)
      Idle:    if (start_i) state_d = Begin;
      Name:    state_d = !naming ? Idle : known ? Compare : Start;
      Start:   state_d = Score;
      Score:   if (scorer_idle_i) state_d = Compare;
      Compare: state_d = last && last_side ? Finish : Begin;
      default: state_d = Idle;
    endcase
    if (abort_i) state_d = Idle;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q <= Idle;
      found_q <= '0;
    end else begin
      state_q <= state_d;
      if (start_i || spoiled) found_q <= '0;
      else if (improves) found_q <= found_q & ~(Sides'(1) << side) | Sides'(!excluded_i) << side;
    end
  end

  always_ff @(posedge clk_i) begin
    if (start_i || launch_i) begin
      rules_q <= '{
        execution_time: mode_i.execution_time, energy_delay: mode_i.energy_delay, limited: mode_i.miss_limit,
        instr_memory: OneTable != 0 && options_i.instr_memory, commit: options_i.commit, miss_limit: miss_limit_i
      };
    end
    if (start_i) begin
      side_q  <= 1'b0;
      index_q <= '0;
    end else if (state_q == Compare) begin
      side_q  <= Sides == 2 && (side || last);
      if (ByCache == 0) index_q <= last ? '0 : index_q + 1'b1;
    end
    if (naming) begin
      index_q     <= named;
      better_q    <= 1'b0;
      // Nothing proves a miss at home, so the ledger lets a hierarchy stay only if it beats home's hits.
      hits_only_q <= is_live && autonomous_i && at_home_i;
      if (is_live) best_q.low <= best_q.low + (best_q.low >> HandicapShift);
    end
    // An excluded configuration loses to any other, but among themselves they still guide a descent.
    if (state_q == Score && scorer_idle_i) better_q <= first || (excluded_i == found_o[side] ? !excluded_i : lower);
    if (improves) best_q <= score_i;
    for (int each = 0; each < Sides; each++) begin
      if (improves && side == 1'(each)) choice_q[each] <= index_q;
    end
  end

  assign rules_o    = rules_q;
  assign job_o      = '{start: state_q == Start, side: side, index: index_q, hits_only: ByCache != 0 && hits_only_q};
  assign busy_o     = naming || state_q == Start || state_q == Score || state_q == Compare;
  assign selected_o = state_q == Finish && !abort_i;
  assign commit_o   = selected_o && (rules_q.commit == CommitAlways || (rules_q.commit == CommitSound && sound_i));
  assign found_o    = 2'(found_q);
  assign choices_o  = (2 * IndexBits)'(choice_q);

  `CT_ASSERT(RulesHoldWhileItRuns, start_i || launch_i -> state_q == Idle)
  `CT_ASSERT(JobFindsAnIdleScorer, job_o.start -> scorer_idle_i)
  `CT_ASSERT(ScoreStandsWhileCompared, state_q == Compare -> scorer_idle_i)
  `CT_ASSERT(FirstChoiceExists, found_q[0] -> int'(choice_q[0]) < side_configs(0))
  `CT_ASSERT(LastChoiceExists, found_q[Sides-1] -> int'(choice_q[Sides-1]) < side_configs(Sides - 1))
endmodule
