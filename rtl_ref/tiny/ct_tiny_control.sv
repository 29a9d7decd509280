// Decides what the unit watches, and when it sleeps. The sides take slots in turn: one that is missing goes round its line
// sizes, and a quiet one stays at the longest. An audit goes before either.
module ct_tiny_control import ct_regmap_pkg::*, cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                 clk_i,
  input  logic                 rst_ni,

  input  logic                 launch_i,
  input  logic                 abort_i,
  input  logic [7:0]           wake_delay_i,

  input  logic                 beat_i,
  input  logic                 live_miss_i,
  input  logic                 block_i,
  input  logic                 pending_i,
  input  logic                 low_i,
  input  logic                 audit_i,
  input  logic                 urgent_i,

  input  logic                 period_ends_i,
  input  logic                 scored_i,
  input  logic                 slot_ends_i,
  input  logic                 missing_i,

  output state_e               state_o,
  output logic                 running_o,
  output logic                 low_o,
  output logic [TimerBits-1:0] timer_o,
  output slot_t                slot_o
);
  state_e                 state_q, state_d, next;
  // Blocks while it sleeps, cycles while it wakes, rows while it clears, and cycles without a beat while it observes.
  logic [TimerBits-1:0]   timer_q;
  logic [5:0]             misses_q;
  // It sleeps for 64 blocks times two to the power of backoff_q, unless it is in a hurry.
  logic [1:0]             backoff_q;
  line_t [Sides-1:0]      lines_q;
  logic [TinyGroupBits:0] group_q;
  logic                   running_q, hurry_q, audit_q, side_q;
  // What the ledger needed in the last cycle.
  logic                   low_q, due_q, urgent_q;
  logic                   idle, side, last_side, rested, wakes, paused, ends, leaves, stops, counts;

  assign idle      = state_q == StateIdle;
  assign side      = Sides == 2 && side_q;
  assign last_side = Sides == 1 || side_q;
  assign rested    = timer_q[6+backoff_q];
  assign wakes     = state_q == StateSleep && beat_i && !pending_i && (hurry_q || rested || misses_q[5] || urgent_q);
  assign paused    = state_q == StateObserve && &timer_q;
  assign ends      = running_q && (slot_ends_i || pending_i || (urgent_q && !audit_q));

  always_comb begin
    case (state_q)
      StateSleep:   {leaves, next} = {wakes, StateWake};
      StateWake:    {leaves, next} = {timer_q[7:0] == wake_delay_i, StateClear};
      StateClear:   {leaves, next} = {timer_q == TimerBits'(Rows - 1), StateObserve};
      StateObserve: {leaves, next} = {period_ends_i, StateSelect};
      default:      {leaves, next} = {scored_i, StateObserve};
    endcase
  end

  // There is nothing to watch while a cache switches, or while the processor pauses.
  assign stops = (pending_i && state_q != StateSleep) || paused;

  always_comb begin
    if (abort_i) state_d = StateIdle;
    else if (idle) state_d = launch_i ? StateSleep : StateIdle;
    else if (stops) state_d = StateSleep;
    else if (ends) state_d = last_side && !audit_q && !due_q ? StateSleep : StateClear;
    else state_d = leaves ? next : state_q;
  end

  assign counts = state_q == StateSleep ? block_i : state_q != StateSelect;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q <= StateIdle;
      {running_q, low_q, due_q, urgent_q} <= '0;
    end else begin
      state_q   <= state_d;
      running_q <= state_d == StateObserve || state_d == StateSelect;
      {low_q, due_q, urgent_q} <= {low_i, audit_i, urgent_i};
    end
  end

  // These need no reset, since they are set while the tuner is idle.
  always_ff @(posedge clk_i) begin
    if (idle || stops || ends || leaves || (state_q == StateObserve && beat_i)) timer_q <= '0;
    else if (counts) timer_q <= timer_q + 1'b1;

    if (state_q != StateSleep) misses_q <= '0;
    else if (live_miss_i && !misses_q[5]) misses_q <= misses_q + 1'b1;

    if (idle || pending_i || paused) hurry_q <= 1'b1;
    else if (wakes) hurry_q <= 1'b0;

    if (idle || pending_i || (wakes && misses_q[5])) backoff_q <= '0;
    else if (wakes && rested && backoff_q != '1) backoff_q <= backoff_q + 1'b1;

    if (idle || state_q == StateClear) audit_q <= due_q && !idle;

    if (idle) begin
      {side_q, group_q} <= '0;
      for (int each = 0; each < Sides; each++) lines_q[each] <= line_t'(tiny_longest(each));
    end else if (ends && !audit_q) begin
      side_q        <= !last_side;
      lines_q[side] <= line_t'(missing_i ? tiny_next_line(int'(side), int'(lines_q[side])) : tiny_longest(int'(side)));
      // An odd number of groups goes by, so that the sides and line sizes do not each keep meeting the same ones.
      group_q       <= group_q[TinyGroupBits] ? '0 : group_q + 1'b1;
    end
  end

  assign low_o     = low_q;
  assign state_o   = state_q;
  assign running_o = running_q;
  assign timer_o   = timer_q;
  assign slot_o    = '{audit: audit_q, side: side, line: lines_q[side], group: group_q};
endmodule
