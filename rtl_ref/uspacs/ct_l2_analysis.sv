// L2 analysis, one row of a bucket a cycle, straight from the SRAMs' outputs into the write-back registers.
//
// A stamp ages every live entry of the row. A lookup is decided by the row that holds its line, or else by its
// last slot, which puts the line in the bucket's first free entry. No lane waits for another's stamps.
module ct_l2_analysis import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Line      = 0,
  localparam int Unit      = Units + Line,
  localparam int LineBits  = unit_line_bits(Unit),
  localparam int Rows      = unit_rows(Unit),
  localparam int RowBits   = value_bits(Rows),
  localparam int MaskBits  = line_mask_bits(Line),
  localparam int Lanes     = unit_lanes(Unit),
  localparam int EntryBits = unit_entry_bits(Unit),
  localparam int Pairs     = line_pairs(Line),
  localparam int LabelBits = line_places(Line) * Pairs,
  localparam int CacheBits = unit_caches(Unit) * Pairs
) (
  input  logic                            clk_i,
  input  logic                            rst_ni,

  input  logic                            valid_i,
  input  logic                            stamp_i,
  input  logic                            is_data_i,
  input  logic                            write_i,
  input  logic [MaskBits-1:0]             caches_i,
  input  logic [LineBits-1:0]             line_i,
  input  logic [RowBits-1:0]              row_i,
  input  logic                            scan_i,
  input  logic                            last_i,
  input  logic [Lanes-1:0][EntryBits-1:0] entries_i,
  input  logic [LabelBits-1:0]            labels_i,
  output logic [RowBits-1:0]              rows_used_o,

  // Write-back. Only the index bits of line_o are kept.
  output logic                            valid_o,
  output logic [LineBits-1:0]             line_o,
  output logic [RowBits-1:0]              row_o,
  output logic [Lanes-1:0]                write_lanes_o,
  output logic                            write_labels_o,
  output logic [Lanes-1:0][EntryBits-1:0] entries_o,
  output logic [LabelBits-1:0]            labels_o,

  // The verdict: a plane for each L2 cache.
  output logic                            count_o,
  output logic [CacheBits-1:0]            misses_o,
  output logic [CacheBits-1:0]            dirtied_o,
  output logic                            overflow_o,
  output logic                            exhausted_o
);
  localparam int TagBits    = LineBits - unit_stack_bits(Unit);
  localparam int IndexBits  = unit_stack_bits(Unit) + layer_subset_bits(Unit, unit_layers(Unit) - 1);
  localparam int SetBits    = at_least_one(IndexBits);
  localparam int LaneBits   = index_bits(Lanes);
  localparam int LiveBits   = MaskBits + line_stamp_planes(Line) * Pairs;
  localparam int DataCaches = unit_caches(2 * Line + 1);

  logic                 matched_q, has_free_q, matched_d, has_free_d;
  logic [RowBits-1:0]   used_q, free_row_q, used_d, free_row_d, row_q, row_d;
  logic [LaneBits-1:0]  free_lane_q, free_lane_d;
  logic                 valid_q, write_labels_q, count_q, overflow_q, exhausted_q;
  logic [SetBits-1:0]   set_q;
  logic [Lanes-1:0]     write_lanes_q, write_lanes_d;
  logic [CacheBits-1:0] misses_q, dirtied_q, misses_d, dirtied_d;

  // Scan

  logic [TagBits:0] name;
  logic [Pairs-1:0] pairs;
  logic [Lanes-1:0] live, match, subject, exhausted;
  logic             first, allocates, new_row, decides;

  assign name  = {is_data_i, line_i[LineBits-1-:TagBits]};
  assign first = row_i == '0;

  for (genvar pair = 0; pair < Pairs; pair++) begin : g_pair
    assign pairs[pair] = is_data_i ? caches_i[pair%DataCaches] : caches_i[pair/DataCaches];
  end

  always_comb begin
    {matched_d, used_d, has_free_d, free_row_d, free_lane_d} = first ? '0
        : {matched_q, used_q, has_free_q, free_row_q, free_lane_q};
    match = '0;
    for (int lane = 0; lane < Lanes; lane++) begin
      live[lane]  = scan_i && |entries_i[lane][TagBits+1+:LiveBits];
      match[lane] = live[lane] && entries_i[lane][TagBits:0] == name;
      if (scan_i && !live[lane] && !has_free_d) {has_free_d, free_row_d, free_lane_d} = {1'b1, row_i, LaneBits'(lane)};
    end
    matched_d |= |match;
    if (|live) used_d = row_i + 1'b1;

    // A new row is written whole, as its SRAM words hold anything.
    allocates = !stamp_i && last_i && !matched_d;
    new_row   = allocates && !has_free_d && !scan_i && row_i != RowBits'(Rows);
    decides   = !stamp_i && (|match || allocates);
    subject   = allocates ? Lanes'(1) << free_lane_d : match;
    row_d     = allocates && has_free_d ? free_row_d : row_i;

    write_lanes_d = stamp_i ? live : new_row ? '1 : allocates && !has_free_d ? '0 : subject;
    rows_used_o   = allocates && |write_lanes_d && row_d >= used_d ? row_d + 1'b1 : used_d;
  end

  // Update

  logic [Lanes-1:0][LabelBits-1:0] lane_taken;
  logic [Lanes-1:0][CacheBits-1:0] lane_misses, lane_dirtied;
  logic [LabelBits-1:0]            taken;

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    logic [EntryBits-1:0] entry_q, entry_d;

    ct_l2_update #(.Line(Line)) u_update (
      .stamp_i, .write_i, .tag_i(name[TagBits-1:0]), .caches_i, .pairs_i(pairs), .labels_i,
      .entry_i(allocates ? EntryBits'(name) : entries_i[lane]), .is_line_i(match[lane]), .entry_o(entry_d),
      .exhausted_o(exhausted[lane]), .taken_o(lane_taken[lane]),
      .misses_o(lane_misses[lane]), .dirtied_o(lane_dirtied[lane])
    );

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) entry_q <= '0;
      else if (valid_i && (stamp_i ? live[lane] : subject[lane])) entry_q <= entry_d;
      else if (valid_i && new_row) entry_q <= '0;
    end

    assign entries_o[lane] = entry_q;
  end

  always_comb begin
    taken     = '0;
    misses_d  = '0;
    dirtied_d = '0;
    for (int lane = 0; lane < Lanes; lane++) begin
      if (subject[lane]) begin
        taken     |= lane_taken[lane];
        misses_d  |= lane_misses[lane];
        dirtied_d |= lane_dirtied[lane];
      end
    end
  end

  // Blank labelling: a lookup labels the places that its line leaves, and a victim fills the first blank.

  logic writes_labels;

  assign writes_labels = valid_i && (stamp_i ? first : decides);

  for (genvar layer = 0; layer < unit_layers(Unit); layer++) begin : g_layer
    localparam int Ways   = layer_ways(Unit, layer);
    localparam int Offset = layer_first_place(Unit, layer) * Pairs;

    logic [Ways*Pairs-1:0] labels_q, labels_d;
    logic [Pairs-1:0]      reached, filled;

    always_comb begin
      reached = pairs;
      for (int place = 0; place < Ways; place++) begin
        filled = labels_i[Offset+place*Pairs+:Pairs];
        labels_d[place*Pairs+:Pairs] = stamp_i ? filled | reached : filled & ~taken[Offset+place*Pairs+:Pairs];
        reached &= filled;
      end
    end

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) labels_q <= '0;
      else if (writes_labels) labels_q <= labels_d;
    end

    assign labels_o[Offset+:Ways*Pairs] = labels_q;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {matched_q, used_q, has_free_q, free_row_q, free_lane_q, set_q, row_q}     <= '0;
      {valid_q, write_lanes_q, write_labels_q, count_q, overflow_q, exhausted_q} <= '0;
      misses_q  <= '0;
      dirtied_q <= '0;
    end else begin
      valid_q        <= valid_i;
      write_lanes_q  <= valid_i ? write_lanes_d : '0;
      write_labels_q <= writes_labels;
      count_q        <= valid_i && decides;
      overflow_q     <= valid_i && allocates && write_lanes_d == '0;
      exhausted_q    <= valid_i && stamp_i && |(exhausted & live);
      if (valid_i) begin
        {matched_q, used_q, has_free_q, free_row_q, free_lane_q} <= {matched_d, used_d, has_free_d, free_row_d, free_lane_d};
        set_q <= IndexBits > 0 ? SetBits'(line_i) : '0;
        row_q <= row_d;
      end
      if (valid_i && decides) begin
        misses_q  <= misses_d;
        dirtied_q <= dirtied_d;
      end
    end
  end

  assign {valid_o, row_o, write_lanes_o, write_labels_o} = {valid_q, row_q, write_lanes_q, write_labels_q};
  assign {count_o, overflow_o, exhausted_o} = {count_q, overflow_q, exhausted_q};
  assign line_o    = LineBits'(set_q);
  assign misses_o  = misses_q;
  assign dirtied_o = dirtied_q;
endmodule
