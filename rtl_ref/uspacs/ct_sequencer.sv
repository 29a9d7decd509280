// Turns each queued L1 miss into L2 operations: a lookup of the line, then a stamp for each distinct victim.
// An operation issues one slot a cycle, one for each row that its bucket uses, and one more if it may need a new
// entry. It waits while an earlier operation on the same bucket is in the pipeline.
module ct_sequencer import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Line     = 0,
  localparam int LineBits = unit_line_bits(Units + Line),
  localparam int RowBits  = value_bits(unit_rows(Units + Line)),
  localparam int MaskBits = line_mask_bits(Line)
) (
  input  logic                              clk_i,
  input  logic                              rst_ni,

  // An L1 verdict that concerns L2. The L1 pipelines cannot stall, so room_o keeps places for what they hold.
  input  logic                              push_i,
  input  logic                              is_data_i,
  input  logic                              write_i,
  input  logic                              allocate_i,
  input  logic [LineBits-1:0]               line_i,
  input  logic [MaskBits-1:0]               misses_i,
  input  logic [MaskBits-1:0]               evicts_i,
  input  logic [MaskBits-1:0][LineBits-1:0] victims_i,
  output logic                              room_o,
  output logic                              busy_o,

  // About the bucket of line_o.
  input  logic                              hazard_i,
  input  logic [RowBits-1:0]                rows_used_i,

  // The slot that issues in this cycle.
  output logic                              valid_o,
  output logic                              stamp_o,
  output logic                              is_data_o,
  output logic                              write_o,
  output logic [MaskBits-1:0]               caches_o,
  output logic [LineBits-1:0]               line_o,
  output logic [RowBits-1:0]                row_o,
  output logic                              scan_o,
  output logic                              last_o
);
  localparam int Depth     = line_queue_depth(Line);
  localparam int Reserve   = line_queue_reserve(Line);
  localparam int CountBits = value_bits(Depth);

  logic                valid_q, stamp_q, is_data_q, write_q, allocate_q;
  logic [MaskBits-1:0] caches_q, caches_d, pending_q, pending_d;
  logic [LineBits-1:0] line_q, line_d;
  logic [RowBits-1:0]  row_q;

  logic                              head_is_data, head_write, head_allocate, free, take, stamp_d;
  logic [LineBits-1:0]               head_line;
  logic [MaskBits-1:0]               head_misses, head_evicts;
  logic [MaskBits-1:0][LineBits-1:0] head_victims;
  logic [CountBits-1:0]              count;

  ct_fifo #(.Depth(Depth), .Width(3 + LineBits + MaskBits * (2 + LineBits))) u_queue (
    .clk_i, .rst_ni, .push_i,
    .word_i ({is_data_i, write_i, allocate_i, line_i, misses_i, evicts_i, victims_i}),
    .pop_i  (take && pending_d == '0),
    .head_o ({head_is_data, head_write, head_allocate, head_line, head_misses, head_evicts, head_victims}),
    .count_o(count)
  );

  assign room_o  = count < CountBits'(Depth - Reserve);
  assign busy_o  = count != '0 || valid_q;
  assign valid_o = valid_q && (row_q != '0 || !hazard_i);
  assign scan_o  = row_q < rows_used_i;
  assign last_o  = {1'b0, row_q} + 1'b1 >= {1'b0, rows_used_i} + (RowBits + 1)'(allocate_q);
  assign {stamp_o, is_data_o, write_o, caches_o, line_o, row_o} = {stamp_q, is_data_q, write_q, caches_q, line_q, row_q};

  assign free    = !valid_q || (valid_o && last_o);
  assign take    = free && count != '0;
  assign stamp_d = pending_q != '0;

  always_comb begin
    line_d = head_line;
    for (int cache = MaskBits - 1; cache >= 0; cache--) if (pending_q[cache]) line_d = head_victims[cache];
    for (int cache = 0; cache < MaskBits; cache++) begin
      caches_d[cache] = stamp_d ? pending_q[cache] && head_victims[cache] == line_d : head_misses[cache];
    end
    pending_d = stamp_d ? pending_q & ~caches_d : head_evicts;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {valid_q, stamp_q, is_data_q, write_q, allocate_q, caches_q, pending_q, line_q, row_q} <= '0;
    end else begin
      if (valid_o) row_q <= last_o ? '0 : row_q + 1'b1;
      if (free) valid_q <= take;
      if (take) begin
        {stamp_q, is_data_q}          <= {stamp_d, head_is_data};
        {write_q, allocate_q}         <= stamp_d ? 2'b00 : {head_write, head_allocate};
        {caches_q, line_q, pending_q} <= {caches_d, line_d, pending_d};
      end
    end
  end
endmodule
