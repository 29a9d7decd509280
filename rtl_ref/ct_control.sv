`include "ct_assert.svh"

// The tuner's life cycle: clear the SRAMs one row a cycle, observe, drain the pipelines, then select or, in
// autonomous mode, sleep and wake. A command written in one cycle changes the state in the next.
module ct_control import ct_regmap_pkg::*, cachetuner_pkg::*; (
  input  logic                 clk_i,
  input  logic                 rst_ni,

  input  control_reg_t         command_i,
  input  window_reg_t          window_i,
  input  period_reg_t          period_i,
  input  wake_delay_reg_t      wake_delay_i,

  input  logic                 offered_i,
  input  logic [1:0]           references_i,
  input  logic                 empty_i,          // every beat so far has reached the counters
  input  logic                 pending_i,        // a cache has yet to acknowledge its configuration
  input  logic                 waiting_i,        // on a comparison or a cache, so a pause is not yet a halt
  input  logic                 selector_busy_i,  // and not in its last cycle
  input  logic                 sleep_i,
  input  logic                 wake_i,

  output state_e               state_o,
  output logic [ClearBits-1:0] clear_row_o,
  output logic                 timing_o,
  output logic                 autonomous_o,
  output logic                 isolated_o,       // the gated domain is held in reset, and its outputs are isolated
  output logic                 launch_o,         // the autonomous mode starts at this edge
  output logic                 select_o,         // the selector starts at this edge
  output logic                 abort_o,
  output logic                 halts_o           // it stops waiting for the processor at this edge
);
  state_e               state_q, state_d;
  logic [ClearBits-1:0] clear_row_q;
  logic [31:0]          window_q;
  // The cycles without work that are left before the processor is taken to have paused.
  logic [7:0]           linger_q;
  logic [1:0]           spent;
  logic                 stopping_q, aborting_q, autonomous_q, isolated_q;
  logic                 resting, legal, paused, halted, drained, last_row, window_spent, window_ends, unused_commit;

  assign unused_commit = command_i.commit;

  assign resting      = state_q == StateIdle || state_q == StateDone;
  assign legal        = state_q <= StateDone || autonomous_q || (state_q == StateWake && isolated_q);
  assign paused       = linger_q == '0;
  assign drained      = state_q == StateDrain && empty_i;
  assign last_row     = clear_row_q == ClearBits'(ClearRows - 1);
  assign halted       = autonomous_q && state_q == StateObserve && paused && !offered_i && !waiting_i;
  assign spent        = autonomous_q || isolated_q ? 2'(halted || isolated_q) : references_i;
  assign window_spent = window_q[31:2] == '0 && window_q[1:0] <= spent;
  assign window_ends  = window_spent && window_q[1:0] != '0;

  assign abort_o  = command_i.abort_run || (command_i.stop && autonomous_q) || !legal;
  assign launch_o = Autonomous != 0 && resting && command_i.autonomous && !abort_o;
  assign select_o = drained && !(abort_o || aborting_q || autonomous_q || pending_i);
  assign halts_o  = halted && window_ends;

  always_comb begin
    state_d = state_q;
    case (state_q)
      StateIdle, StateDone: begin
        if (launch_o) state_d = StateSleep;
        else if (command_i.start) state_d = StateClear;
      end
      StateClear:   if (last_row) state_d = stopping_q || command_i.stop ? StateDrain : StateObserve;
      StateObserve: if (command_i.stop || sleep_i || window_ends) state_d = StateDrain;
      StateDrain: if (drained) begin
        if (aborting_q) state_d = StateIdle;
        else if (autonomous_q) state_d = StateSleep;
        else if (!pending_i) state_d = StateSelect;
      end
      StateSelect: if (!selector_busy_i) state_d = StateDone;
      StateSleep:  if (wake_i || abort_o) state_d = StateWake;
      StateWake:   if (window_spent) state_d = aborting_q || abort_o ? StateDrain : StateClear;
    endcase
    // Beats in the pipelines would meet the next clear, so an abort drains them first. The power must be back for that.
    if (abort_o && !(isolated_q && state_q > StateDone)) state_d = resting ? StateIdle : StateDrain;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q      <= StateIdle;
      clear_row_q  <= '0;
      linger_q     <= '0;
      stopping_q   <= 1'b0;
      aborting_q   <= 1'b0;
      autonomous_q <= 1'b0;
      isolated_q   <= 1'b0;
    end else begin
      state_q      <= state_d;
      clear_row_q  <= state_q == StateClear && !last_row ? clear_row_q + 1'b1 : '0;
      if (offered_i) linger_q <= '1;
      else if (state_q != StateObserve && state_q != StateDrain) linger_q <= '0;
      else if (empty_i && !paused) linger_q <= linger_q - 1'b1;
      stopping_q   <= state_q == StateClear && (stopping_q || command_i.stop);
      aborting_q   <= !resting && (aborting_q || abort_o);
      autonomous_q <= Autonomous != 0 && (launch_o || (autonomous_q && !abort_o));
      isolated_q   <= Autonomous != 0 && (state_d == StateSleep || state_d == StateWake);
    end
  end

  // References left in the window, or zero if it has no end. In autonomous mode: the cycles left for the power to
  // return, or for the processor to go on, which gets as many as a period has references.
  always_ff @(posedge clk_i) begin
    if (resting && command_i.start) window_q <= window_i;
    else if (state_q == StateSleep && state_d == StateWake) window_q <= 32'(wake_delay_i);
    else if (autonomous_q && !isolated_q && !halted) window_q <= 32'({period_i == '0, period_i, 6'd0});
    else if (state_q == StateObserve || state_q == StateWake) window_q <= window_spent ? '0 : window_q - 32'(spent);
  end

  assign state_o      = state_q;
  assign clear_row_o  = clear_row_q;
  assign autonomous_o = autonomous_q;
  assign isolated_o   = isolated_q;
  assign timing_o     = (state_q == StateObserve || (state_q == StateDrain && !drained)) && (offered_i || !paused);

  `CT_ASSERT(AutonomousNeverRestsOrSelects, autonomous_q -> !resting && state_q != StateSelect)
  `CT_ASSERT(BeatsCountOnlyWhileObserving, offered_i -> state_q == StateObserve)
  `CT_ASSERT(SelectorRunsOnlyInSelect, selector_busy_i -> state_q == StateSelect)
endmodule
