// The second level's memories: entries, one SRAM a lane; blank labels, one SRAM a layer; and the number of rows
// that each bucket uses. A slot issued in cycle t has its row in cycle t + SramLatency. Labels are read with an
// operation's first slot and hold until the next one's. Rows beyond those in use are never read, so the entries
// need no clearing.
module ct_l2_store import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Line      = 0,
  localparam int Unit      = Units + Line,
  localparam int LineBits  = unit_line_bits(Unit),
  localparam int Rows      = unit_rows(Unit),
  localparam int RowBits   = value_bits(Rows),
  localparam int MaskBits  = line_mask_bits(Line),
  localparam int Lanes     = unit_lanes(Unit),
  localparam int EntryBits = unit_entry_bits(Unit),
  localparam int Pairs     = line_pairs(Line),
  localparam int LabelBits = line_places(Line) * Pairs
) (
  input  logic                            clk_i,
  input  logic                            rst_ni,
  input  logic                            clear_i,
  input  logic [ClearBits-1:0]            clear_row_i,

  // The slot that issues.
  input  logic                            valid_i,
  input  logic                            stamp_i,
  input  logic                            is_data_i,
  input  logic                            write_i,
  input  logic [MaskBits-1:0]             caches_i,
  input  logic [LineBits-1:0]             line_i,
  input  logic [RowBits-1:0]              row_i,
  input  logic                            scan_i,
  input  logic                            last_i,
  output logic                            hazard_o,
  output logic [RowBits-1:0]              rows_used_o,
  output logic                            busy_o,

  // The slot whose row has arrived.
  output logic                            valid_o,
  output logic                            stamp_o,
  output logic                            is_data_o,
  output logic                            write_o,
  output logic [MaskBits-1:0]             caches_o,
  output logic [LineBits-1:0]             line_o,
  output logic [RowBits-1:0]              row_o,
  output logic                            scan_o,
  output logic                            last_o,
  output logic [Lanes-1:0][EntryBits-1:0] entries_o,
  output logic [LabelBits-1:0]            labels_o,
  input  logic [RowBits-1:0]              rows_used_i,

  // Write-back.
  input  logic                            back_valid_i,
  input  logic [LineBits-1:0]             back_line_i,
  input  logic [RowBits-1:0]              back_row_i,
  input  logic [Lanes-1:0]                back_lanes_i,
  input  logic                            back_write_labels_i,
  input  logic [Lanes-1:0][EntryBits-1:0] back_entries_i,
  input  logic [LabelBits-1:0]            back_labels_i
);
  localparam int Buckets    = 1 << unit_stack_bits(Unit);
  localparam int BucketBits = index_bits(Buckets);
  localparam int AddrBits   = index_bits(Buckets * Rows);
  localparam int SlotBits   = 5 + MaskBits + LineBits + RowBits;

  function automatic logic [LineBits-1:0] low_bits(input logic [LineBits-1:0] line, input int bits);
    low_bits = line & ~({LineBits{1'b1}} << bits);
  endfunction

  function automatic logic [BucketBits-1:0] bucket(input logic [LineBits-1:0] line);
    bucket = BucketBits'(low_bits(line, unit_stack_bits(Unit)));
  endfunction

  function automatic logic [AddrBits-1:0] address(input logic [LineBits-1:0] line, input logic [RowBits-1:0] row);
    address = AddrBits'(bucket(line)) * AddrBits'(Rows) + AddrBits'(row);
  endfunction

  logic [SramLatency:0]               valid;
  logic [SramLatency:0][SlotBits-1:0] slot;
  logic [SramLatency-1:0]             same_bucket;

  assign valid[0] = valid_i;
  assign slot[0]  = {stamp_i, is_data_i, write_i, caches_i, line_i, row_i, scan_i, last_i};
  assign valid_o  = valid[SramLatency];
  assign {stamp_o, is_data_o, write_o, caches_o, line_o, row_o, scan_o, last_o} = slot[SramLatency];

  logic [SramLatency-1:0] in_flight;

  for (genvar age = 0; age < SramLatency; age++) begin : g_read
    logic                valid_q, stamp_q, is_data_q, write_q, scan_q, last_q;
    logic [MaskBits-1:0] caches_q;
    logic [LineBits-1:0] line_q;
    logic [RowBits-1:0]  row_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {valid_q, stamp_q, is_data_q, write_q, caches_q, line_q, row_q, scan_q, last_q} <= '0;
      end else begin
        valid_q <= valid[age];
        if (valid[age]) {stamp_q, is_data_q, write_q, caches_q, line_q, row_q, scan_q, last_q} <= slot[age];
      end
    end

    assign valid[age+1]     = valid_q;
    assign slot[age+1]      = {stamp_q, is_data_q, write_q, caches_q, line_q, row_q, scan_q, last_q};
    assign in_flight[age]   = valid_q;
    assign same_bucket[age] = valid_q && bucket(line_q) == bucket(line_i);
  end

  assign hazard_o = |same_bucket || (back_valid_i && bucket(back_line_i) == bucket(line_i));
  assign busy_o   = |in_flight || back_valid_i;

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    ct_sram #(.Depth(Buckets * Rows), .Width(EntryBits), .Latency(SramLatency)) u_entries (
      .clk_i, .read_i(valid_i && scan_i), .read_addr_i(address(line_i, row_i)), .read_data_o(entries_o[lane]),
      .write_i(back_lanes_i[lane]), .write_addr_i(address(back_line_i, back_row_i)), .write_data_i(back_entries_i[lane])
    );
  end

  for (genvar layer = 0; layer < unit_layers(Unit); layer++) begin : g_layer
    localparam int Sets    = Buckets << layer_subset_bits(Unit, layer);
    localparam int SetBits = index_bits(Sets);
    localparam int Offset  = layer_first_place(Unit, layer) * Pairs;
    localparam int Width   = layer_ways(Unit, layer) * Pairs;

    ct_sram #(.Depth(Sets), .Width(Width), .Latency(SramLatency)) u_labels (
      .clk_i,
      .read_i      (valid_i && row_i == '0),
      .read_addr_i (SetBits'(low_bits(line_i, $clog2(Sets)))),
      .read_data_o (labels_o[Offset+:Width]),
      .write_i     (clear_i ? int'(clear_row_i) < Sets : back_write_labels_i),
      .write_addr_i(clear_i ? SetBits'(clear_row_i) : SetBits'(low_bits(back_line_i, $clog2(Sets)))),
      .write_data_i(clear_i ? '0 : back_labels_i[Offset+:Width])
    );
  end

  ct_reg_file #(.Depth(Buckets), .Width(RowBits)) u_rows_used (
    .clk_i, .read_addr_i(bucket(line_i)), .read_data_o(rows_used_o),
    .write_i     (clear_i ? int'(clear_row_i) < Buckets : valid_o && last_o),
    .write_addr_i(clear_i ? BucketBits'(clear_row_i) : bucket(line_o)),
    .write_data_i(clear_i ? '0 : rows_used_i)
  );
endmodule
