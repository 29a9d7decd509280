// The one SPCE unit, and all else that may lose its power in sleep. It is held in reset except while a slot runs.
module ct_tiny_gated import ct_regmap_pkg::*, ct_ledger_pkg::*, cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  ct_sram_pkg::sram_pins_t sram_pins_i,

  input  state_e                  state_i,
  input  logic [$clog2(Rows)-1:0] clear_row_i,
  input  slot_t                   slot_i,
  input  logic [6:0]              threshold_i,
  input  logic [3:0]              length_i,
  input  logic                    hits_i,

  input  logic [1:0]              beat_i,
  input  logic [1:0][63:0]        address_i,
  input  logic                    lost_i,
  input  logic [Sides-1:0]        live_miss_i,
  input  config_t [Sides-1:0]     live_i,

  // From the ledger.
  input  config_t [Sides-1:0]     home_i,
  input  logic [Sides-1:0]        away_i,
  input  logic [1:0]              blocks_i,
  input  logic                    low_i,
  input  logic                    quoted_i,
  input  logic [CostBits-1:0]     cost_i,
  input  logic                    excluded_i,
  input  logic                    answered_i,

  output request_t                request_o,
  output report_t                 report_o
);
  line_t [Sides-1:0]       home_lines_q;
  shape_t [Sides-1:0]      home_shapes_q;
  shape_t                  home_shape;
  line_t [1:0]             lines;
  touch_t                  offered, head;
  count_t [TinyShapes-1:0] counts;
  count_t [1:0]            blocks;
  count_t                  live_misses;
  logic [TinyShapes-1:0]   misses;
  logic [Sides-1:0]        watched;
  logic [1:0]              beats, dropped;
  logic                    clear, running, offer, taken, valid, pop, sampled, fill, side, fetch_missed_q;
  logic                    cold, missing, ends, first, last, after_idle, done, gained, moved, audited, idle, useful;

  assign clear   = state_i == StateClear;
  assign running = state_i == StateObserve || state_i == StateSelect;
  assign side    = Sides == 2 && slot_i.side;
  assign watched = slot_i.audit ? away_i & Sides'({1'b1, fetch_missed_q}) : Sides'(1) << side;

  // Until then an audit of two sides leaves the fetches out, since they prove little and crowd the queue.
  if (Sides == 2) begin : g_two_sides
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) fetch_missed_q <= 1'b0;
      else if (live_miss_i[0]) fetch_missed_q <= 1'b1;
    end
  end else begin : g_one_side
    assign fetch_missed_q = 1'b1;
  end

  for (genvar each = 0; each < Sides; each++) begin : g_side
    always_ff @(posedge clk_i) begin
      if (clear) home_lines_q[each] <= line_t'(tiny_line_of(each, int'(home_i[each])));
      if (clear) home_shapes_q[each] <= shape_t'(tiny_shape_of(each, int'(home_i[each])));
    end
  end

  for (genvar port = 0; port < 2; port++) begin : g_port
    assign beats[port] = running && beat_i[port] && watched[side_of(port)] && (port == 0 ? TakesFetches : TakesData) != 0;
    assign lines[port] = slot_i.audit ? home_lines_q[side_of(port)] : slot_i.line;
  end

  assign home_shape = home_shapes_q[Sides == 2 && head.side];

  ct_tiny_filter u_filter (
    .clk_i, .rst_ni, .beat_i(beats), .address_i, .line_i(lines), .group_i(slot_i.group),
    .offer_o(offer), .touch_o(offered), .taken_i(taken), .dropped_o(dropped), .sampled_o(sampled)
  );

  ct_tiny_queue u_queue (
    .clk_i, .rst_ni, .offer_i(offer), .touch_i(offered), .taken_o(taken), .valid_o(valid), .head_o(head), .pop_i(pop)
  );

  ct_tiny_stacks u_stacks (
    .clk_i, .rst_ni, .sram_pins_i, .clear_i(clear), .clear_row_i,
    .audit_i(slot_i.audit), .audit_layer_i(layer_t'(tiny_layer(int'(home_shape)))),
    .valid_i(valid), .touch_i(head), .pop_o(pop), .misses_o(misses), .fill_o(fill)
  );

  // A slot at home's line size counts home's misses too.
  ct_tiny_proofs u_proofs (
    .clk_i, .rst_ni, .dropped_i(dropped), .lost_i, .side_i(head.side),
    .home_miss_i(misses[home_shape] && (slot_i.audit || slot_i.line == home_lines_q[side])),
    .proof_o(request_o.proof)
  );

  // An audit's periods are not scored. They only tell when the caches have gone quiet.
  assign audited = running && slot_i.audit && ends;
  assign useful  = slot_i.audit ? missing : gained;
  assign idle    = !useful && (slot_i.audit || !cold);

  ct_tiny_period u_period (
    .clk_i, .clear_i(clear), .running_i(running), .observing_i(state_i == StateObserve), .length_i,
    .misses_i(misses), .fill_i(fill),
    .live_miss_i(|(live_miss_i & watched)), .sampled_i(sampled), .other_miss_i(|(live_miss_i & ~watched)), .blocks_i,
    .next_i(done || audited), .idle_i(idle), .useful_i(useful),
    .misses_o(counts), .live_misses_o(live_misses), .blocks_o(blocks), .cold_o(cold), .missing_o(missing),
    .ends_o(ends), .first_o(first), .last_o(last), .after_idle_o(after_idle)
  );

  // One conflict in a set that is not watched would outweigh every saving in hits.
  ct_tiny_scorer u_scorer (
    .clk_i, .rst_ni, .sram_pins_i, .start_i(report_o.period_ends), .side_i(side), .line_i(slot_i.line), .live_i(live_i[side]),
    .threshold_i, .hits_i(hits_i && tiny_group_bits(int'(slot_i.line)) == tiny_group_bits(tiny_longest(int'(side)))),
    .misses_i(counts), .live_misses_i(live_misses), .blocks_i(blocks), .cold_i(cold), .first_i(first),
    .quote_o(request_o.quote), .move_o(request_o.move), .index_o(request_o.index), .field_o(request_o.field),
    .quoted_i, .cost_i, .excluded_i, .answered_i, .done_o(done), .gained_o(gained), .moved_o(moved)
  );

  assign report_o.period_ends = state_i == StateObserve && ends && !slot_i.audit;
  assign report_o.scored      = done;
  assign report_o.missing     = missing;
  assign report_o.slot_ends   = moved || (done && (last || (idle && after_idle))) || (audited && (!low_i || (idle && after_idle)));
endmodule
