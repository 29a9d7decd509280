// U-SPaCS: one line unit for each line size, all fed the same beat in the same cycle.
module ct_uspacs import ct_pkg::*, cachetuner_pkg::*; (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     clear_i,
  input  logic [ClearBits-1:0]     clear_row_i,

  // At most one is valid, and only while ready_o.
  input  logic                     fetch_valid_i,
  input  logic [TapLineBits-1:0]   fetch_line_i,
  input  logic                     data_valid_i,
  input  logic [TapLineBits-1:0]   data_line_i,
  input  logic                     data_write_i,
  output logic                     ready_o,

  output logic                     busy_o,
  output logic [2:0]               losses_o,  // exhausted stamp, L2 overflow, stack overflow
  output logic                     saturated_o,

  // Zero for a counter that does not exist.
  input  logic [ResultRowBits-1:0] row_i,
  input  logic [1:0]               column_i,
  output logic [CounterBits-1:0]   count_o
);
  localparam int Count = at_least_one(Lines);

  logic [Count-1:0]                  ready, busy, saturated;
  logic [Count-1:0][2:0]             losses;
  logic [Count-1:0][CounterBits-1:0] counts;

  for (genvar line = 0; line < Lines; line++) begin : g_line
    ct_line_unit #(.Line(line)) u_line (
      .clk_i, .rst_ni, .clear_i, .clear_row_i,
      .fetch_valid_i, .fetch_line_i, .data_valid_i, .data_line_i, .data_write_i,
      .ready_o(ready[line]), .busy_o(busy[line]), .losses_o(losses[line]), .saturated_o(saturated[line]),
      .row_i, .column_i, .count_o(counts[line])
    );
  end

  assign {ready_o, busy_o, saturated_o} = {&ready, |busy, |saturated};

  always_comb begin
    losses_o = '0;
    count_o  = '0;
    for (int line = 0; line < Lines; line++) begin
      losses_o |= losses[line];
      count_o  |= counts[line];
    end
  end
endmodule
