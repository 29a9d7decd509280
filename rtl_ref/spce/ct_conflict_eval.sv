// Stage 3: conflict evaluation, one row a cycle.
//
// The search pass compares all lanes with the line, and counts in each frame layer the conflicts above it. It
// ends at the line, at an empty entry or at the last row, and the verdict is in the registers one cycle later.
// The line then moves to the top. If the search ended in the first row, that is the same cycle's work; otherwise
// a second pass reads the rows again and shifts them down as far as the freed slot.
//
// Each lane works out its own counts from the index bits alone, beside the tag comparison that then picks one.
module ct_conflict_eval import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Unit      = 0,
  localparam int LineBits  = unit_line_bits(Unit),
  localparam int TagBits   = LineBits - unit_stack_bits(Unit),
  localparam int Rows      = unit_rows(Unit),
  localparam int RowBits   = index_bits(Rows),
  localparam int Lanes     = unit_lanes(Unit),
  localparam int EntryBits = unit_entry_bits(Unit),
  localparam int DirtyBits = at_least_one(EntryBits - TagBits - 1),
  localparam int Layers    = unit_layers(Unit),
  localparam int FrameBits = value_bits(unit_ways(Unit)),
  localparam int Caches    = unit_caches(Unit)
) (
  input  logic                             clk_i,
  input  logic                             rst_ni,

  input  logic                             valid_i,
  input  logic [LineBits-1:0]              line_i,
  input  logic                             write_i,
  input  logic [RowBits-1:0]               row_i,
  input  logic [Lanes-1:0][EntryBits-1:0]  entries_i,

  output logic                             shift_o,
  output logic [EntryBits-1:0]             head_o,
  output logic [Lanes-1:0]                 moves_o,
  output logic                             again_o,
  output logic                             finished_o,

  // The verdict. Only a first level under a second has line_o and victims_o.
  output logic                             valid_o,
  output logic                             found_o,
  output logic                             write_o,
  output logic                             overflow_o,
  output logic [Layers-1:0][FrameBits-1:0] frame_o,
  output logic [DirtyBits-1:0]             dirty_o,
  output logic [LineBits-1:0]              line_o,
  output logic [Caches*TagBits-1:0]        victims_o
);
  localparam int GroupBits = unit_group_bits(Unit);
  localparam int LaneBits  = index_bits(Lanes);
  localparam bit Scanned   = Rows > 1;
  localparam bit Written   = unit_side(Unit) != SideInstr;

  logic                      valid_q, found_q, write_q, overflow_q, shifting_q, has_slot_q;
  logic [DirtyBits-1:0]      dirty_q, dirty_d, all_dirty;
  logic [LineBits-1:0]       line_q;
  logic [Caches*TagBits-1:0] victims_q, victims_d;
  logic [RowBits-1:0]        slot_row_q;
  logic [LaneBits-1:0]       slot_lane_q, slot_lane;
  logic [EntryBits-1:0]      carry_q, head;

  // Search

  logic [TagBits-1:0]            tag;
  logic [Lanes-1:0][TagBits-1:0] tags;
  logic [Lanes-1:0]              holds, match, stop, hit, dead, moves;
  logic [Lanes:0]                reached;  // no lane above this one ends the search
  logic                          searching, first, found, ends, has_free, earlier_slot;

  assign tag       = line_i[LineBits-1-:TagBits];
  assign searching = valid_i && !shifting_q;
  assign first     = !Scanned || row_i == '0;

  always_comb begin
    for (int lane = 0; lane < Lanes; lane++) begin
      tags[lane]  = entries_i[lane][TagBits-1:0];
      // When sampling, another group's line counts as an empty entry.
      holds[lane] = entries_i[lane][TagBits] && (tags[lane] ^ tag) >> (TagBits - GroupBits) == '0;
      match[lane] = holds[lane] && tags[lane] == tag;
    end
    stop = match | ~holds;
    for (int lane = 0; lane <= Lanes; lane++) reached[lane] = (stop & ~({Lanes{1'b1}} << lane)) == '0;
    hit   = match & reached[Lanes-1:0];
    found = |hit;
    ends  = !Scanned || !reached[Lanes] || row_i == RowBits'(Rows - 1);
  end

  ct_slot_finder #(.Unit(Unit)) u_finder (
    .clk_i, .rst_ni, .tag_i(tag), .tags_i(tags), .first_i(first), .keep_i(searching && !ends), .dead_o(dead)
  );

  always_comb begin
    slot_lane = '0;
    for (int lane = 0; lane < Lanes; lane++) begin
      moves[lane] = reached[lane] && (found || (dead & ~({Lanes{1'b1}} << lane)) == '0);
      if (moves[lane]) slot_lane = LaneBits'(lane);
    end
    has_free     = |(dead | stop);
    earlier_slot = !first && has_slot_q;
  end

  // Frame layers. Counts in the logic are thermometer codes: bit k says "more than k".

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    localparam int Ways       = layer_ways(Unit, layer);
    localparam int CountBits  = value_bits(Ways);
    localparam int FirstCache = layer_first_cache(Unit, layer);
    localparam int Count      = layer_caches(Unit, layer);
    localparam int LevelBits  = value_bits(Count);
    localparam logic [TagBits-1:0] SetMask = ~({TagBits{1'b1}} << layer_subset_bits(Unit, layer));

    logic [CountBits-1:0]       frame_q, frame_d;
    logic [Lanes-1:0]           conflict;
    logic [Lanes:0][Ways-1:0]   above;
    logic [Ways-1:0]            running, total;
    logic [Lanes-1:0][Count-1:0] hits;  // widest cache first

    always_comb begin
      running  = first ? '0 : ~({Ways{1'b1}} << frame_q);
      above[0] = running;
      total    = running;
      for (int lane = 0; lane < Lanes; lane++) begin
        conflict[lane] = ((tags[lane] ^ tag) & SetMask) == '0;
        running       |= {Ways{conflict[lane]}} & Ways'({running, 1'b1});
        above[lane+1]  = running;
        if (reached[lane+1]) total |= running;
      end
      frame_d = '0;
      for (int count = 1; count <= Ways; count++) if (total[count-1]) frame_d = CountBits'(count);
    end

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) frame_q <= '0;
      else if (searching) frame_q <= frame_d;
    end

    assign frame_o[layer] = FrameBits'(frame_q);

    for (genvar index = 0; index < Count; index++) begin : g_cache
      localparam int Cache   = FirstCache + index;
      localparam int LastWay = cache_ways(Unit, Cache) - 1;

      logic [TagBits-1:0] victim;

      always_comb begin
        victim = victims_q[Cache*TagBits+:TagBits];
        for (int lane = 0; lane < Lanes; lane++) begin
          if (reached[lane+1] && above[lane+1][LastWay] && !above[lane][LastWay]) victim = tags[lane];
        end
      end

      assign victims_d[Cache*TagBits+:TagBits] = victim;

      for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
        assign hits[lane][Count-1-index] = !above[lane][LastWay];
      end
    end

    // A cache that misses has written the line back and now fetches it clean.
    if (Written) begin : g_written
      localparam int Offset = layer_field_offset(Unit, layer);

      logic [LevelBits-1:0] level, old_level, lane_level;

      always_comb begin
        level = '0;
        for (int lane = 0; lane < Lanes; lane++) begin
          old_level  = entries_i[lane][TagBits+1+Offset+:LevelBits];
          lane_level = '0;
          for (int count = 1; count <= Count; count++) begin
            if (hits[lane][count-1] && old_level >= LevelBits'(count)) lane_level = LevelBits'(count);
          end
          if (hit[lane]) level |= lane_level;
        end
      end

      assign dirty_d[Offset+:LevelBits]   = level;
      assign all_dirty[Offset+:LevelBits] = LevelBits'(Count);
    end else begin : g_clean
      logic unused_hits;
      assign unused_hits = ^hits;
    end
  end

  if (!Written) begin : g_never_dirty
    assign {dirty_d, all_dirty} = '0;
  end

  // Move to the top

  logic at_slot, unchanged;

  assign head      = EntryBits'({write_i ? all_dirty : dirty_d, 1'b1, tag});
  assign at_slot   = row_i == slot_row_q;
  assign unchanged = match[0] && (!write_i || DirtyBits'(entries_i[0] >> (TagBits + 1)) == all_dirty);

  assign head_o     = shifting_q ? carry_q : head;
  assign moves_o    = !shifting_q ? moves : at_slot ? ~({Lanes{1'b1}} << slot_lane_q << 1) : '1;
  assign shift_o    = valid_i && (shifting_q || (first && ends && !unchanged));
  assign again_o    = searching && ends && !first;
  assign finished_o = Scanned && valid_i && (shifting_q ? at_slot : first && ends);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {valid_q, found_q, write_q, overflow_q, dirty_q, line_q}   <= '0;
      {shifting_q, has_slot_q, slot_row_q, slot_lane_q, carry_q} <= '0;
      victims_q <= '0;
    end else begin
      valid_q <= searching && ends;
      if (searching && ends) begin
        {found_q, write_q, dirty_q} <= {found, write_i, dirty_d};
        overflow_q <= !has_free && !earlier_slot;
        if (Lines > 0) line_q <= line_i;
      end
      if (searching && Lines > 0) victims_q <= victims_d;

      if (Scanned && searching) begin
        has_slot_q <= has_free || earlier_slot;
        if (found || !earlier_slot) {slot_row_q, slot_lane_q} <= {row_i, slot_lane};
        if (again_o) {shifting_q, carry_q} <= {1'b1, head};
      end else if (Scanned && valid_i) begin
        {shifting_q, carry_q} <= {!at_slot, entries_i[Lanes-1]};
      end
    end
  end

  assign {valid_o, found_o, write_o, overflow_o} = {valid_q, found_q, write_q, overflow_q};
  assign {dirty_o, line_o, victims_o}            = {dirty_q, line_q, victims_q};
endmodule
