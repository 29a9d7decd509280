// The tuner's life cycle: clear the SRAMs one row a cycle, observe, drain the pipelines, select.
// A command written in one cycle changes the state in the next.
module ct_control import ct_pkg::*, cachetuner_pkg::*; (
  input  logic                 clk_i,
  input  logic                 rst_ni,

  input  logic                 start_i,
  input  logic                 stop_i,
  input  logic [31:0]          window_i,

  input  logic                 offered_i,
  input  logic [1:0]           references_i,
  input  logic                 drained_i,
  input  logic                 selected_i,

  output logic [2:0]           state_o,
  output logic [ClearBits-1:0] clear_row_o,
  output logic                 timing_o
);
  logic [2:0]           state_q;
  logic [ClearBits-1:0] clear_row_q;
  logic [31:0]          window_q;
  logic                 started_q;
  logic                 window_spent;

  assign state_o      = state_q;
  assign clear_row_o  = clear_row_q;
  assign timing_o     = (state_q == StateObserve || (state_q == StateDrain && !drained_i)) && (started_q || offered_i);
  assign window_spent = window_q[31:2] == '0 && window_q[1:0] <= references_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {state_q, clear_row_q, window_q, started_q} <= '0;
    end else begin
      case (state_q)
        StateIdle, StateDone: if (start_i) begin
          state_q     <= StateClear;
          clear_row_q <= '0;
          window_q    <= window_i;
          started_q   <= 1'b0;
        end
        StateClear: begin
          if (clear_row_q == ClearBits'(ClearRows - 1)) state_q <= StateObserve;
          else clear_row_q <= clear_row_q + 1'b1;
        end
        StateObserve: begin
          started_q <= started_q || offered_i;
          window_q  <= window_spent ? '0 : window_q - 32'(references_i);
          if (stop_i || (window_q[1:0] != '0 && window_spent)) state_q <= StateDrain;
        end
        StateDrain:  if (drained_i) state_q <= StateSelect;
        StateSelect: if (selected_i) state_q <= StateDone;
        default: ;
      endcase
    end
  end
endmodule
