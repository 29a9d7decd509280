// Stage 4: the conflict table, one cell for each cache. A cell counts the beats that had as many conflicts as
// the cache has ways, which are its misses. A second cell counts each time that a line becomes dirty in the
// cache, which is exactly one write-back, at its eviction or at the end.
module ct_conflict_table import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Unit      = 0,
  localparam int TagBits   = unit_line_bits(Unit) - unit_stack_bits(Unit),
  localparam int DirtyBits = at_least_one(unit_entry_bits(Unit) - TagBits - 1),
  localparam int Layers    = unit_layers(Unit),
  localparam int FrameBits = value_bits(unit_ways(Unit)),
  localparam int Caches    = unit_caches(Unit)
) (
  input  logic                               clk_i,
  input  logic                               rst_ni,
  input  logic                               clear_i,

  input  logic                               valid_i,
  input  logic                               found_i,
  input  logic                               write_i,
  input  logic [Layers-1:0][FrameBits-1:0]   frame_i,
  input  logic [DirtyBits-1:0]               dirty_i,

  // The verdict decoded to one bit for each cache.
  output logic [Caches-1:0]                  misses_o,
  output logic [Caches-1:0]                  evicts_o,
  output logic [Caches-1:0]                  dirtied_o,

  output logic [Caches-1:0][CounterBits-1:0] miss_counts_o,
  output logic [Caches-1:0][CounterBits-1:0] writeback_counts_o,
  output logic                               saturated_o
);
  localparam bit Written = unit_side(Unit) != SideInstr;

  logic [1:0] saturated;

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    localparam int Count     = layer_caches(Unit, layer);
    localparam int LevelBits = value_bits(Count);

    logic [LevelBits-1:0] level;

    if (Written) begin : g_level
      localparam int Offset = layer_field_offset(Unit, layer);
      assign level = dirty_i[Offset+:LevelBits];
    end else begin : g_clean
      assign level = LevelBits'(dirty_i);
    end

    for (genvar index = 0; index < Count; index++) begin : g_cache
      localparam int Cache = layer_first_cache(Unit, layer) + index;
      localparam int Ways  = cache_ways(Unit, Cache);

      assign evicts_o[Cache]  = frame_i[layer] >= FrameBits'(Ways);
      assign dirtied_o[Cache] = Written && write_i && level < LevelBits'(Count - index);
    end
  end

  // A sample that has not yet filled the set cannot tell whether the real cache held the line.
  assign misses_o    = found_i || unit_group_bits(Unit) > 0 ? evicts_o : '1;
  assign saturated_o = |saturated;

  ct_counter_bank #(.Counters(Caches), .Width(CounterBits)) u_misses (
    .clk_i, .rst_ni, .clear_i, .enable_i(valid_i ? misses_o : '0), .counts_o(miss_counts_o), .saturated_o(saturated[0])
  );

  if (Written && Lines == 0) begin : g_written
    ct_counter_bank #(.Counters(Caches), .Width(CounterBits)) u_writebacks (
      .clk_i, .rst_ni, .clear_i, .enable_i(valid_i ? dirtied_o : '0),
      .counts_o(writeback_counts_o), .saturated_o(saturated[1])
    );
  end else begin : g_no_writebacks
    assign writeback_counts_o = '0;
    assign saturated[1]       = 1'b0;
  end
endmodule
