// SPCE: one stack unit for each side and line size, all fed the same beats in the same cycle.
module ct_spce import ct_pkg::*, cachetuner_pkg::*; (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     clear_i,
  input  logic [ClearBits-1:0]     clear_row_i,

  // Valid only while ready_o.
  input  logic                     fetch_valid_i,
  input  logic [TapLineBits-1:0]   fetch_line_i,
  input  logic                     data_valid_i,
  input  logic [TapLineBits-1:0]   data_line_i,
  input  logic                     data_write_i,
  output logic                     ready_o,

  output logic                     busy_o,
  output logic                     overflow_o,
  output logic                     saturated_o,

  // Zero for a counter that does not exist.
  input  logic [ResultRowBits-1:0] row_i,
  input  logic [1:0]               column_i,
  output logic [CounterBits-1:0]   count_o
);
  localparam int Results = Sides * Configs;

  logic [Units-1:0]                    ready, busy, overflow, saturated;
  logic [Results-1:0][CounterBits-1:0] misses, writebacks;

  for (genvar unit = 0; unit < Units; unit++) begin : g_unit
    localparam int LineBits = unit_line_bits(unit);
    localparam int Caches   = unit_caches(unit);
    localparam int FirstRow = unit_first_row(unit);

    logic                       unused_valid, unused_write;
    logic [LineBits-1:0]        unused_line;
    logic [Caches-1:0]          unused_misses, unused_evicts, unused_dirtied;
    logic [Caches*LineBits-1:0] unused_victims;

    ct_stack_unit #(.Unit(unit)) u_unit (
      .clk_i, .rst_ni, .clear_i, .clear_row_i,
      .fetch_valid_i, .fetch_line_i, .data_valid_i, .data_line_i, .data_write_i,
      .ready_o(ready[unit]), .busy_o(busy[unit]), .overflow_o(overflow[unit]), .saturated_o(saturated[unit]),
      .valid_o(unused_valid), .write_o(unused_write), .line_o(unused_line), .misses_o(unused_misses),
      .evicts_o(unused_evicts), .dirtied_o(unused_dirtied), .victims_o(unused_victims),
      .miss_counts_o(misses[FirstRow+Caches-1:FirstRow]), .writeback_counts_o(writebacks[FirstRow+Caches-1:FirstRow])
    );
  end

  assign {ready_o, busy_o, overflow_o, saturated_o} = {&ready, |busy, |overflow, |saturated};

  always_comb begin
    count_o = '0;
    for (int row = 0; row < Results; row++) begin
      if ({row_i, column_i} == {ResultRowBits'(row), ColumnMisses}) count_o |= misses[row];
      if ({row_i, column_i} == {ResultRowBits'(row), ColumnWritebacks}) count_o |= writebacks[row];
    end
  end
endmodule
