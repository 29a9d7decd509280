// The pipeline of one side and one line size: select, read, evaluate, then table update beside write-back.
// A beat that leaves the tap in cycle t has changed the counters after cycle t + SramLatency + 3.
module ct_stack_unit import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Unit     = 0,
  localparam int LineBits = unit_line_bits(Unit),
  localparam int Caches   = unit_caches(Unit)
) (
  input  logic                               clk_i,
  input  logic                               rst_ni,
  input  logic                               clear_i,
  input  logic [ClearBits-1:0]               clear_row_i,

  input  logic                               fetch_valid_i,
  input  logic [TapLineBits-1:0]             fetch_line_i,
  input  logic                               data_valid_i,
  input  logic [TapLineBits-1:0]             data_line_i,
  input  logic                               data_write_i,
  output logic                               ready_o,
  output logic                               busy_o,

  // The verdict that reaches the table in this cycle.
  output logic                               valid_o,
  output logic                               overflow_o,
  output logic                               write_o,
  output logic [LineBits-1:0]                line_o,
  output logic [Caches-1:0]                  misses_o,
  output logic [Caches-1:0]                  evicts_o,
  output logic [Caches-1:0]                  dirtied_o,
  output logic [Caches-1:0][LineBits-1:0]    victims_o,

  output logic [Caches-1:0][CounterBits-1:0] miss_counts_o,
  output logic [Caches-1:0][CounterBits-1:0] writeback_counts_o,
  output logic                               saturated_o
);
  localparam int Side      = unit_side(Unit);
  localparam int Shift     = TapLineBits - LineBits;
  localparam int StackBits = unit_stack_bits(Unit);
  localparam int TagBits   = LineBits - StackBits;
  localparam int RowBits   = index_bits(unit_rows(Unit));
  localparam int Lanes     = unit_lanes(Unit);
  localparam int EntryBits = unit_entry_bits(Unit);
  localparam int DirtyBits = at_least_one(EntryBits - TagBits - 1);
  localparam int Layers    = unit_layers(Unit);
  localparam int FrameBits = value_bits(unit_ways(Unit));

  logic                        takes_fetch, again, finished, shift, found, overflow, store_busy;
  logic                        select_valid, select_write, eval_valid, eval_write;
  logic [LineBits-1:0]         select_line, eval_line;
  logic [RowBits-1:0]          select_row, eval_row;
  logic [Lanes*EntryBits-1:0]  entries;
  logic [EntryBits-1:0]        head;
  logic [Lanes-1:0]            moves;
  logic [Layers*FrameBits-1:0] frame;
  logic [DirtyBits-1:0]        dirty;
  logic [Caches*TagBits-1:0]   victim_tags;

  assign takes_fetch = Side == SideInstr || (Side == SideUnified && fetch_valid_i);

  ct_stack_select #(.Unit(Unit)) u_select (
    .clk_i, .rst_ni, .clear_i,
    .valid_i(takes_fetch ? fetch_valid_i : data_valid_i),
    .line_i (LineBits'((takes_fetch ? fetch_line_i : data_line_i) >> Shift)),
    .write_i(!takes_fetch && data_write_i),
    .ready_o, .again_i(again), .finished_i(finished),
    .valid_o(select_valid), .line_o(select_line), .write_o(select_write), .row_o(select_row)
  );

  ct_stack_store #(.Unit(Unit)) u_store (
    .clk_i, .rst_ni, .clear_i, .clear_row_i,
    .valid_i(select_valid), .line_i(select_line), .write_i(select_write), .row_i(select_row),
    .valid_o(eval_valid), .line_o(eval_line), .write_o(eval_write), .row_o(eval_row), .entries_o(entries),
    .flush_i(again || finished), .shift_i(shift), .head_i(head), .moves_i(moves), .busy_o(store_busy)
  );

  ct_conflict_eval #(.Unit(Unit)) u_eval (
    .clk_i, .rst_ni,
    .valid_i(eval_valid), .line_i(eval_line), .write_i(eval_write), .row_i(eval_row), .entries_i(entries),
    .shift_o(shift), .head_o(head), .moves_o(moves), .again_o(again), .finished_o(finished),
    .valid_o, .found_o(found), .write_o, .overflow_o(overflow), .frame_o(frame), .dirty_o(dirty),
    .line_o, .victims_o(victim_tags)
  );

  ct_conflict_table #(.Unit(Unit)) u_table (
    .clk_i, .rst_ni, .clear_i,
    .valid_i(valid_o), .found_i(found), .write_i(write_o), .frame_i(frame), .dirty_i(dirty),
    .misses_o, .evicts_o, .dirtied_o, .miss_counts_o, .writeback_counts_o, .saturated_o
  );

  assign overflow_o = valid_o && overflow;
  assign busy_o     = select_valid || store_busy || valid_o;

  for (genvar cache = 0; cache < Caches; cache++) begin : g_victim
    assign victims_o[cache] = LineBits'(victim_tags[cache*TagBits+:TagBits]) << StackBits
                            | (line_o & ~({LineBits{1'b1}} << StackBits));
  end
endmodule
