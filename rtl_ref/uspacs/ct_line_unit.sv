// Both levels of one line size. The two sides' stack units do the L1 analysis; since they take one beat a cycle
// between them, their verdicts come in program order. Those that concern L2 wait in the miss queue.
module ct_line_unit import ct_pkg::*, cachetuner_pkg::*; #(
  parameter int Line = 0
) (
  input  logic                     clk_i,
  input  logic                     rst_ni,
  input  logic                     clear_i,
  input  logic [ClearBits-1:0]     clear_row_i,

  input  logic                     fetch_valid_i,
  input  logic [TapLineBits-1:0]   fetch_line_i,
  input  logic                     data_valid_i,
  input  logic [TapLineBits-1:0]   data_line_i,
  input  logic                     data_write_i,
  output logic                     ready_o,

  output logic                     busy_o,
  output logic [2:0]               losses_o,  // exhausted stamp, L2 overflow, stack overflow
  output logic                     saturated_o,

  // Zero for a row of another line size.
  input  logic [ResultRowBits-1:0] row_i,
  input  logic [1:0]               column_i,
  output logic [CounterBits-1:0]   count_o
);
  localparam int Unit        = Units + Line;
  localparam int LineBits    = unit_line_bits(Unit);
  localparam int RowBits     = value_bits(unit_rows(Unit));
  localparam int MaskBits    = line_mask_bits(Line);
  localparam int Lanes       = unit_lanes(Unit);
  localparam int WordBits    = Lanes * unit_entry_bits(Unit);
  localparam int Pairs       = line_pairs(Line);
  localparam int LabelBits   = line_places(Line) * Pairs;
  localparam int InstrCaches = unit_caches(2 * Line);
  localparam int DataCaches  = unit_caches(2 * Line + 1);
  localparam int L2Caches    = unit_caches(Unit);

  // First level

  logic [1:0]               l1_ready, l1_busy, l1_valid, l1_overflow, l1_write, l1_saturated;
  logic [1:0][LineBits-1:0] l1_line;

  logic [InstrCaches-1:0]                  instr_misses, instr_evicts, unused_instr_dirtied;
  logic [InstrCaches*LineBits-1:0]         instr_victims;
  logic [InstrCaches-1:0][CounterBits-1:0] instr_counts, unused_instr_writebacks;
  logic [DataCaches-1:0]                   data_misses, data_evicts, data_dirtied;
  logic [DataCaches*LineBits-1:0]          data_victims;
  logic [DataCaches-1:0][CounterBits-1:0]  data_counts, unused_data_writebacks;

  ct_stack_unit #(.Unit(2 * Line)) u_instr (
    .clk_i, .rst_ni, .clear_i, .clear_row_i, .fetch_valid_i, .fetch_line_i, .data_valid_i, .data_line_i, .data_write_i,
    .ready_o(l1_ready[0]), .busy_o(l1_busy[0]), .valid_o(l1_valid[0]), .overflow_o(l1_overflow[0]),
    .write_o(l1_write[0]), .line_o(l1_line[0]), .saturated_o(l1_saturated[0]),
    .misses_o(instr_misses), .evicts_o(instr_evicts), .dirtied_o(unused_instr_dirtied), .victims_o(instr_victims),
    .miss_counts_o(instr_counts), .writeback_counts_o(unused_instr_writebacks)
  );

  ct_stack_unit #(.Unit(2 * Line + 1)) u_data (
    .clk_i, .rst_ni, .clear_i, .clear_row_i, .fetch_valid_i, .fetch_line_i, .data_valid_i, .data_line_i, .data_write_i,
    .ready_o(l1_ready[1]), .busy_o(l1_busy[1]), .valid_o(l1_valid[1]), .overflow_o(l1_overflow[1]),
    .write_o(l1_write[1]), .line_o(l1_line[1]), .saturated_o(l1_saturated[1]),
    .misses_o(data_misses), .evicts_o(data_evicts), .dirtied_o(data_dirtied), .victims_o(data_victims),
    .miss_counts_o(data_counts), .writeback_counts_o(unused_data_writebacks)
  );

  // Second level

  logic                is_data, room, sequencer_busy, store_busy, hazard, l2_saturated;
  logic                issue_valid, issue_stamp, issue_is_data, issue_write, issue_scan, issue_last;
  logic                read_valid, read_stamp, read_is_data, read_write, read_scan, read_last;
  logic                back_valid, back_write_labels, count;
  logic [MaskBits-1:0] issue_caches, read_caches;
  logic [LineBits-1:0] issue_line, read_line, back_line;
  logic [RowBits-1:0]  issue_row, read_row, back_row, rows_used, new_rows_used;
  logic [Lanes-1:0]    back_lanes;
  logic [WordBits-1:0] read_entries, back_entries;

  logic [LabelBits-1:0]      read_labels, back_labels;
  logic [L2Caches*Pairs-1:0] misses, dirtied;

  assign is_data = l1_valid[1];

  ct_sequencer #(.Line(Line)) u_sequencer (
    .clk_i, .rst_ni,
    .push_i    (is_data ? |(data_misses | data_dirtied) : l1_valid[0] && |instr_misses),
    .is_data_i (is_data),
    .write_i   (l1_write[is_data]),
    .allocate_i(is_data ? &data_misses : &instr_misses),
    .line_i    (l1_line[is_data]),
    .misses_i  (is_data ? MaskBits'(data_misses) : MaskBits'(instr_misses)),
    .evicts_i  (is_data ? MaskBits'(data_evicts) : MaskBits'(instr_evicts)),
    .victims_i (is_data ? (MaskBits * LineBits)'(data_victims) : (MaskBits * LineBits)'(instr_victims)),
    .room_o(room), .busy_o(sequencer_busy), .hazard_i(hazard), .rows_used_i(rows_used),
    .valid_o(issue_valid), .stamp_o(issue_stamp), .is_data_o(issue_is_data), .write_o(issue_write),
    .caches_o(issue_caches), .line_o(issue_line), .row_o(issue_row), .scan_o(issue_scan), .last_o(issue_last)
  );

  ct_l2_store #(.Line(Line)) u_l2_store (
    .clk_i, .rst_ni, .clear_i, .clear_row_i,
    .valid_i(issue_valid), .stamp_i(issue_stamp), .is_data_i(issue_is_data), .write_i(issue_write),
    .caches_i(issue_caches), .line_i(issue_line), .row_i(issue_row), .scan_i(issue_scan), .last_i(issue_last),
    .hazard_o(hazard), .rows_used_o(rows_used), .busy_o(store_busy),
    .valid_o(read_valid), .stamp_o(read_stamp), .is_data_o(read_is_data), .write_o(read_write),
    .caches_o(read_caches), .line_o(read_line), .row_o(read_row), .scan_o(read_scan), .last_o(read_last),
    .entries_o(read_entries), .labels_o(read_labels), .rows_used_i(new_rows_used),
    .back_valid_i(back_valid), .back_line_i(back_line), .back_row_i(back_row), .back_lanes_i(back_lanes),
    .back_write_labels_i(back_write_labels), .back_entries_i(back_entries), .back_labels_i(back_labels)
  );

  ct_l2_analysis #(.Line(Line)) u_l2_analysis (
    .clk_i, .rst_ni,
    .valid_i(read_valid), .stamp_i(read_stamp), .is_data_i(read_is_data), .write_i(read_write),
    .caches_i(read_caches), .line_i(read_line), .row_i(read_row), .scan_i(read_scan), .last_i(read_last),
    .entries_i(read_entries), .labels_i(read_labels), .rows_used_o(new_rows_used),
    .valid_o(back_valid), .line_o(back_line), .row_o(back_row), .write_lanes_o(back_lanes),
    .write_labels_o(back_write_labels), .entries_o(back_entries), .labels_o(back_labels),
    .count_o(count), .misses_o(misses), .dirtied_o(dirtied), .overflow_o(losses_o[1]), .exhausted_o(losses_o[2])
  );

  assign ready_o     = room && &l1_ready;
  assign busy_o      = |l1_busy || sequencer_busy || store_busy;
  assign losses_o[0] = |l1_overflow;
  assign saturated_o = |l1_saturated || l2_saturated;

  // Counters. L1I varies slowest in the rows, and L2 fastest.

  localparam int Hierarchies = Pairs * L2Caches;
  localparam int FirstRow    = unit_first_row(Unit);
  localparam int PairBits    = index_bits(Pairs);
  localparam int InstrBits   = index_bits(InstrCaches);
  localparam int DataBits    = index_bits(DataCaches);
  localparam int L2Bits      = index_bits(L2Caches);

  logic [ResultRowBits-1:0] offset;
  logic [InstrBits-1:0]     instr_cache;
  logic [DataBits-1:0]      data_cache;
  logic [PairBits-1:0]      pair;
  logic [L2Bits-1:0]        l2_cache;
  logic [CounterBits-1:0]   l2_misses, writebacks;

  assign offset = row_i - ResultRowBits'(FirstRow);

  // Comparisons side by side, since dividers would be the tuner's longest path.
  always_comb begin
    {instr_cache, data_cache, pair, l2_cache} = {InstrBits'(0), DataBits'(0), PairBits'(0), L2Bits'(offset)};
    for (int later = 1; later < Pairs; later++) begin
      if (offset >= ResultRowBits'(later * L2Caches)) begin
        instr_cache = InstrBits'(later / DataCaches);
        data_cache  = DataBits'(later % DataCaches);
        pair        = PairBits'(later);
        l2_cache    = L2Bits'(offset) - L2Bits'(later * L2Caches);
      end
    end
  end

  ct_hierarchy_table #(.Line(Line)) u_l2_table (
    .clk_i, .rst_ni, .clear_i, .count_i(count), .misses_i(misses), .dirtied_i(dirtied),
    .cache_i(l2_cache), .pair_i(pair),
    .misses_o(l2_misses), .writebacks_o(writebacks), .saturated_o(l2_saturated)
  );

  always_comb begin
    case (column_i)
      ColumnMisses:     count_o = l2_misses;
      ColumnWritebacks: count_o = writebacks;
      ColumnL1iMisses:  count_o = instr_counts[instr_cache];
      ColumnL1dMisses:  count_o = data_counts[data_cache];
    endcase
    if (offset >= ResultRowBits'(Hierarchies)) count_o = '0;
  end
endmodule
