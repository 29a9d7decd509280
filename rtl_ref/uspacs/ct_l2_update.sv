// What a lookup or a stamp does to one entry, in every layer and for every pair of L1 caches. Combinational.
//
// An L2 set is a list of places, youngest first, and a cache of W ways is the first W of them. A line's stamp is
// its place, from 1; 0 means that it is in none. A line that returns to L1 leaves a blank, and the next victim
// pushes down only the lines above the first blank. A label is clear where its place is blank.
//
// An entry is {dirty planes, stamp planes, in_l1, is_data, tag}; a plane has one bit for each pair.
module ct_l2_update import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Line      = 0,
  localparam int Unit      = Units + Line,
  localparam int TagBits   = unit_line_bits(Unit) - unit_stack_bits(Unit),
  localparam int MaskBits  = line_mask_bits(Line),
  localparam int EntryBits = unit_entry_bits(Unit),
  localparam int Pairs     = line_pairs(Line),
  localparam int Places    = line_places(Line),
  localparam int Caches    = unit_caches(Unit)
) (
  input  logic                         stamp_i,
  input  logic                         write_i,
  input  logic [TagBits-1:0]           tag_i,
  input  logic [MaskBits-1:0]          caches_i,
  input  logic [Pairs-1:0]             pairs_i,
  input  logic [Places-1:0][Pairs-1:0] labels_i,

  input  logic [EntryBits-1:0]         entry_i,
  input  logic                         is_line_i,  // the entry is that of the operation's line
  output logic [EntryBits-1:0]         entry_o,

  output logic                         exhausted_o,  // of a stamp
  output logic [Places-1:0][Pairs-1:0] taken_o,      // of a lookup: the places that become blank
  output logic [Caches-1:0][Pairs-1:0] misses_o,
  output logic [Caches-1:0][Pairs-1:0] dirtied_o
);
  localparam int Layers      = unit_layers(Unit);
  localparam int StampPlanes = line_stamp_planes(Line);

  logic [TagBits:0]                  name;
  logic [MaskBits-1:0]               in_l1, in_l1_d;
  logic [StampPlanes-1:0][Pairs-1:0] stamps, stamps_d;
  logic [Caches-1:0][Pairs-1:0]      dirty, dirty_d;
  logic [Layers-1:0]                 exhausted;

  assign {dirty, stamps, in_l1, name} = entry_i;
  assign in_l1_d     = !stamp_i ? in_l1 | caches_i : is_line_i ? in_l1 & ~caches_i : in_l1;
  assign entry_o     = {dirty_d, stamps_d, in_l1_d, name};
  assign exhausted_o = |exhausted;

  for (genvar layer = 0; layer < Layers; layer++) begin : g_layer
    localparam int Ways       = layer_ways(Unit, layer);
    localparam int FirstPlane = layer_field_offset(Unit, layer);
    localparam int Planes     = layer_field_bits(Unit, layer);
    localparam int FirstPlace = layer_first_place(Unit, layer);
    localparam int LastPlace  = Ways < 1 << Planes ? Ways : (1 << Planes) - 1;
    localparam logic [TagBits-1:0] SetMask = ~({TagBits{1'b1}} << layer_subset_bits(Unit, layer));

    logic [Ways-1:0][Pairs-1:0]   at, moves, up_to;
    logic [Planes-1:0][Pairs-1:0] next;
    logic [Pairs-1:0]             reached, found, carry;

    always_comb begin
      reached = ((name[TagBits-1:0] ^ tag_i) & SetMask) == '0 ? pairs_i : '0;
      found   = '0;
      carry   = '0;
      for (int place = 1; place <= Ways; place++) begin
        at[place-1] = place <= LastPlace ? pairs_i : '0;
        for (int plane = 0; plane < Planes; plane++) begin
          at[place-1] &= (place >> plane) % 2 == 1 ? stamps[FirstPlane+plane] : ~stamps[FirstPlane+plane];
        end
        reached &= labels_i[FirstPlace+place-1];
        found   |= at[place-1];
        moves[place-1] = reached & at[place-1];
        up_to[place-1] = found;
        carry |= moves[place-1];
      end
      for (int plane = 0; plane < Planes; plane++) begin
        next[plane] = (stamps[FirstPlane+plane] ^ carry) & ~moves[LastPlace-1];
        carry &= stamps[FirstPlane+plane];
        if (!stamp_i) next[plane] = stamps[FirstPlane+plane] & ~pairs_i;
        else if (is_line_i) next[plane] = plane == 0 ? next[plane] | pairs_i : next[plane] & ~pairs_i;
      end
    end

    assign stamps_d[FirstPlane+Planes-1:FirstPlane] = next;
    assign taken_o[FirstPlace+Ways-1:FirstPlace]    = at;
    assign exhausted[layer]                         = LastPlace < Ways && |moves[LastPlace-1];

    // Places that are no cache's last are not looked at.
    logic unused_places;
    assign unused_places = ^{up_to, moves};

    // A line that leaves a cache stops being dirty there.
    for (genvar index = 0; index < layer_caches(Unit, layer); index++) begin : g_cache
      localparam int Cache   = layer_first_cache(Unit, layer) + index;
      localparam int LastWay = cache_ways(Unit, Cache) - 1;

      assign misses_o[Cache]  = pairs_i & ~up_to[LastWay];
      assign dirtied_o[Cache] = write_i ? ~dirty[Cache] : '0;
      assign dirty_d[Cache]   = stamp_i ? dirty[Cache] & ~moves[LastWay] : write_i ? '1 : dirty[Cache];
    end
  end
endmodule
