// The stacks, in one single-port SRAM. A word holds one or more sets of one frame layer, each youngest first. A touch goes
// through the layers from the fewest sets to the most, and stops at the first in which its line is the youngest. In an
// audit it visits one layer, of which each side has its own copy.
`include "ct_assert.svh"
module ct_tiny_stacks import cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  ct_sram_pkg::sram_pins_t sram_pins_i,

  input  logic                    clear_i,
  input  logic [$clog2(Rows)-1:0] clear_row_i,

  input  logic                    audit_i,
  input  layer_t                  audit_layer_i,
  input  logic                    valid_i,
  input  touch_t                  touch_i,
  output logic                    pop_o,

  output logic [TinyShapes-1:0]   misses_o,  // in a full set, so certain
  output logic                    fill_o     // a line entered a set of the roomiest layer that was not full
);
  localparam int EntryBits = ct_pkg::index_bits(TinyEntries);

  typedef enum logic [1:0] {Read, Compare, Write} state_e;

  state_e                  state_q;
  layer_t                  layer_q, layer;
  logic [TinyEntries-1:0]  hits_q, valids_q, hits, valids, firsts, members, older;
  tag_t [TinyEntries-1:0]  word, updated;
  logic [$clog2(Rows)-1:0] row;
  logic [EntryBits-1:0]    first;
  logic                    youngest;

  assign layer = audit_i ? audit_layer_i : layer_q;

  // The tag's low bits pick a set in the word, and those above them a word of the layer.
  always_comb begin
    logic [31:0] subset, number;
    {row, first, members} = '0;
    for (int each = 0; each < TinyLayers; each++) begin
      subset = 32'(touch_i.tag) & ~('1 << tiny_subset_bits(each));
      number = (subset >> tiny_split_bits(each)) + (!audit_i ? tiny_first_word(each) : touch_i.side ? TinyAuditWord : 0);
      if (layer == layer_t'(each)) begin
        row     = $clog2(Rows)'({number, touch_i.stack_index});
        first   = EntryBits'((subset & ~('1 << tiny_split_bits(each))) << ($clog2(TinyEntries) - tiny_split_bits(each)));
        members = ~({TinyEntries{1'b1}} << (TinyEntries >> tiny_split_bits(each))) << first;
      end
    end
  end

  assign firsts = TinyEntries'(1) << first;

  // An entry of another set has other low bits in its tag, so it cannot hit.
  for (genvar entry = 0; entry < TinyEntries; entry++) begin : g_entry
    assign hits[entry]   = word[entry] == touch_i.tag;
    assign valids[entry] = word[entry][TagBits-1:TinySubsetBits] != '0;
    assign older[entry]  = hits_q[entry:0] == '0;
    if (entry == 0) begin : g_top
      assign updated[entry] = firsts[entry] ? touch_i.tag : word[entry];
    end else begin : g_below
      assign updated[entry] = firsts[entry] ? touch_i.tag : members[entry] && older[entry-1] ? word[entry-1] : word[entry];
    end
  end

  // The word comes late in its cycle, so only a hit in its first entry, which is the commonest, ends a touch at once.
  assign youngest = |(hits_q & firsts);
  assign pop_o    = state_q == Compare ? hits[0] : state_q == Write && (youngest || audit_i || layer_q == layer_t'(TinyLayers - 1));

  ct_sram_macro #(.Depth(Rows), .Width($bits(word)), .SharedPort(1'b1)) u_sram (
    .clk_i, .sram_pins_i,
    .read_i(state_q == Read && valid_i), .read_addr_i(clear_i ? clear_row_i : row), .read_data_o(word),
    .write_i(clear_i || (state_q == Write && !youngest)), .write_addr_i(clear_i ? clear_row_i : row), .write_data_i(clear_i ? '0 : updated)
  );

  always_ff @(posedge clk_i) if (state_q == Compare) {hits_q, valids_q} <= {hits, valids};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {state_q, layer_q} <= {Read, layer_t'(0)};
    end else begin
      state_q <= state_q == Read && valid_i ? Compare : state_q == Compare && !hits[0] ? Write : Read;
      if (pop_o) layer_q <= '0;
      else if (state_q == Write) layer_q <= layer_q + 1'b1;
    end
  end

  for (genvar shape = 0; shape < TinyShapes; shape++) begin : g_shape
    assign misses_o[shape] = state_q == Write && layer == layer_t'(tiny_layer(shape))
                             && |(firsts << (tiny_ways(shape) - 1) & older & valids_q);
  end

  assign fill_o = state_q == Write && layer == layer_t'(TinyRoomiestLayer) && hits_q == '0 && |(members & ~valids_q);

  `CT_ASSERT(ALineIsInOnePlace, state_q == Write -> (hits_q & (hits_q - 1'b1)) == '0 && (hits_q & ~members) == '0)
endmodule
