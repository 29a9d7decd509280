`include "ct_assert.svh"

// Decides when the autonomous mode is awake. It earns credit for each period, and for each miss of the live cache
// while it sleeps. It pays for each miss while it is awake, and for each comparison of the configurations unless
// that found more to gain than it cost. An earning or a payment reaches credit_q two edges later.
// It saves up for several periods, but a surge of misses wakes it as soon as it can pay for one.
module ct_credit import ct_regmap_pkg::*, ct_selector_pkg::*; (
  input  logic        clk_i,
  input  logic        rst_ni,

  input  logic        launch_i,
  input  logic        autonomous_i,
  input  state_e      state_i,
  input  pace_t       pace_i,

  input  logic [1:0]  references_i,  // a bit for each side
  input  logic [1:0]  live_miss_i,
  input  logic        half_full_i,   // the counters must soon be cleared
  input  logic        audits_i,      // the ledger needs proofs, and gets them
  input  logic        halts_i,       // the tuner stops waiting for the processor, and pays for that too

  output logic        due_o,         // a comparison should begin
  input  logic        begun_i,
  input  logic        ended_i,
  input  logic        gaining_i,

  output logic        sleep_o,
  output logic        wake_o,
  output credit_reg_t credit_o
);
  localparam int BlockBits = 6;
  localparam int UnitBits  = 16;

  logic [BlockBits-1:0] references_q, references_d;
  logic [15:0]          blocks_left_q;
  // The live caches' misses in this period, which stop at 2^15. More than limit_q of them are a surge.
  logic [15:0]          misses_q;
  logic [17:0]          limit_q;
  // The misses of the last period that was observed cost more than the look at them.
  logic                 missing_q;
  logic signed [18:0]   change_q, one_miss, all_misses;
  // Below zero it is a debt, which must be earned back.
  logic signed [24:0]   credit_q;
  logic signed [25:0]   sum;
  logic signed [8:0]    periods;
  logic                 due_q, block_ends, period_ends, pays, surges, unused_pace;

  assign unused_pace = ^pace_i.period_cost;

  assign {block_ends, references_d} = {1'b0, references_q} + 7'(references_i[0]) + 7'(references_i[1]);

  assign period_ends = block_ends && blocks_left_q == 16'd1;
  assign one_miss    = state_i == StateSleep ? 19'(pace_i.miss_credit.asleep) : -19'(pace_i.miss_credit.awake);
  assign all_misses  = &live_miss_i ? one_miss << 1 : |live_miss_i ? one_miss : '0;
  assign periods     = credit_q[24:UnitBits];
  assign pays        = halts_i || (ended_i && !gaining_i);
  assign surges      = 18'(misses_q) > limit_q;
  assign sum         = 26'(credit_q) + 26'(change_q);

  // The mode, and each waking, begins with a whole period.
  always_ff @(posedge clk_i) begin
    if (launch_i || (autonomous_i && state_i == StateClear)) begin
      references_q  <= '0;
      blocks_left_q <= pace_i.period;
      misses_q      <= '0;
    end else if (autonomous_i) begin
      references_q <= references_d;
      if (block_ends) blocks_left_q <= period_ends ? pace_i.period : blocks_left_q - 1'b1;
      if (period_ends) misses_q <= '0;
      else if (!misses_q[15]) misses_q <= misses_q + 16'(live_miss_i[0]) + 16'(live_miss_i[1]);
    end
    if (launch_i) limit_q <= 18'(pace_i.wake.surge);
    else if (autonomous_i && state_i == StateObserve && period_ends)
      limit_q <= 18'({misses_q, 1'b0}) + 18'(pace_i.wake.surge);
    if (autonomous_i && state_i == StateObserve && period_ends) missing_q <= misses_q >= pace_i.wake.surge;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      due_q    <= 1'b0;
      change_q <= '0;
      credit_q <= '0;
    end else begin
      due_q <= autonomous_i && state_i == StateObserve && (period_ends || (due_q && !begun_i));
      if (!autonomous_i) change_q <= '0;
      else change_q <= {{3{pays}}, period_ends && state_i != StateClear ? pace_i.period_credit : 16'd0} + all_misses;
      if (launch_i) credit_q <= '0;
      else credit_q <= sum[25] == sum[24] ? sum[24:0] : {sum[25], {24{!sum[25]}}};
    end
  end

  assign due_o    = due_q && state_i == StateObserve;
  assign sleep_o  = ended_i && (half_full_i || (pays && periods < 9'sd2 && !(audits_i && missing_q)));
  assign wake_o   = periods >= signed'({1'b0, pace_i.wake.periods}) || (surges && periods >= 9'sd1);
  assign credit_o = credit_q;

  `CT_ASSERT(BeginsOnlyWhenDue, begun_i -> due_o)
  `CT_ASSERT(ComparesOnlyWhileObserving, ended_i -> autonomous_i && state_i == StateObserve)
endmodule
