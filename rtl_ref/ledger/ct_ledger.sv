// Keeps the autonomous mode's promise. It charges the live caches' costs in full, and credits those of the home caches
// only where they are proved. Every switch goes through it: it grants a move that the balance can pay for, and it sends a
// side home at its next charge once the balance is negative. A side that is dearer than home is charged all the time.
//
// Two levels are one side, whose misses are the L2's. Nothing proves a miss of home there, so a hierarchy must pay for
// all of its misses, those of its L1s too, from what it saves in hits and leakage.
`include "ct_assert.svh"
module ct_ledger import ct_ledger_pkg::*; #(
  parameter int Sides        = 2,
  parameter int FirstConfigs = 18,  // of side 0
  parameter int AllConfigs   = 36,  // the rows of prices before those of the moves
  parameter int IndexBits    = 5,
  parameter int StepBits     = 9,
  parameter bit Hierarchies  = 1'b0
) (
  input  logic                            clk_i,
  input  logic                            rst_ni,
  input  ct_sram_pkg::sram_pins_t         sram_pins_i,

  // The registers, which may be written only while enable_i is low.
  input  logic                            write_allowance_i,  // also points at the first row of prices
  input  logic                            write_slack_i,
  input  logic                            write_price_i,      // only while priced_o is low
  input  logic [31:0]                     word_i,
  output logic [GrainBits+1:0]            allowance_o,
  output logic [2:0]                      slack_o,
  output logic [StepsBits-1:0]            balance_o,
  output logic                            priced_o,           // every row has been written

  // The autonomous mode begins at launch_i, and enable_i is high from the next cycle. Home is live_i at launch_i.
  input  logic                            launch_i,
  input  logic                            enable_i,
  input  logic [Sides-1:0][IndexBits-1:0] live_i,
  input  logic [Sides-1:0]                pending_i,          // the cache has yet to take live_i

  input  logic [1:0]                      references_i,       // a fetch, and a data reference
  input  logic [Hierarchies ? 2 : Sides-1:0] miss_i,          // with two levels, of the L1D, the L1I and the L2
  input  logic                            dirty_i,
  input  logic [Sides-1:0]                proof_i,            // home would certainly have missed
  input  logic                            auditing_i,

  // move_i asks to switch side_i to index_i, and all three hold until answered_o. quote_i asks for a field of that
  // configuration's prices, which cost_o gives from quoted_o until quote_i falls.
  input  logic                            move_i,
  input  logic                            quote_i,
  input  logic                            side_i,
  input  logic [IndexBits-1:0]            index_i,
  input  field_e                          field_i,
  output logic                            answered_o,
  output logic                            quoted_o,
  output logic [CostBits-1:0]             cost_o,
  output logic                            excluded_o,

  output logic [Sides-1:0]                load_o,             // to the configuration registers
  output logic [Sides-1:0][IndexBits-1:0] load_index_o,
  output logic [Sides-1:0][IndexBits-1:0] home_o,
  output logic [Sides-1:0]                away_o,
  output logic [1:0]                      blocks_o,           // a block of fetches, or of data references, is entered
  output logic                            low_o,              // an audit should go on
  output logic                            audit_o,            // one should begin when convenient
  output logic                            urgent_o            // one should begin now
);
  logic [GrainBits-1:0]            grain_q;
  logic [2:0]                      slack_q;
  // Fetches, data references and pauses. Pauses count only while a side is dearer than home, and earn nothing.
  logic [2:0][BlockBits-1:0]       counts_q;
  logic [2:0]                      due_q, counted, block_taken;
  logic [Sides-1:0][IndexBits-1:0] home_q;
  // From a switch until its price has been looked up, a side is stale, and each of its misses costs the most that one can.
  logic [Sides-1:0][MissBits-1:0]  price_q;
  logic [Sides-1:0]                stale_q, charges_q, dearer_q, miss_q;
  logic [Sides-1:0][1:0]           proofs_q;
  logic [4:0]                      unaudited_q;
  logic                            dirty_q;
  // The misses of each L1 away from home.
  logic [1:0][L1BlockBits-1:0]     l1_counts_q;
  logic [1:0]                      l1_due_q, l1_block_taken;

  entry_e           entry;
  logic [Sides-1:0] proofs, reprice_taken, proof_taken, granted, repriced, steady, sent_home;
  logic             on, flag, negative, critical, low, affordable;

  assign on      = grain_q != '0;
  assign steady  = ~stale_q & ~pending_i;
  assign counted = {on && |dearer_q && !references_i[0], references_i};

  ct_bookkeeper #(.Sides(Sides), .FirstConfigs(FirstConfigs), .AllConfigs(AllConfigs), .IndexBits(IndexBits),
                  .Hierarchies(Hierarchies)) u_bookkeeper (
    .clk_i, .rst_ni, .sram_pins_i, .enable_i,
    .rewind_i(write_allowance_i), .write_i(write_price_i), .price_i(word_i), .complete_o(priced_o), .slack_i(slack_q),
    .live_i, .home_i(home_q), .away_i(away_o),
    .reprice_i(stale_q & ~pending_i), .blocks_i(|pending_i ? '0 : due_q), .move_i(move_i && pending_i == '0), .quote_i,
    .proofs_i(proofs), .reprice_taken_o(reprice_taken), .block_taken_o(block_taken), .proof_taken_o(proof_taken),
    .l1_blocks_i(|pending_i ? '0 : l1_due_q), .l1_block_taken_o(l1_block_taken),
    .side_i, .index_i, .field_i, .affordable_i(affordable || !on), .quiet_i(miss_q == '0 && !dirty_q),
    .entry_o(entry), .cost_o, .flag_o(flag), .quoted_o, .answered_o, .granted_o(granted), .repriced_o(repriced)
  );

  ct_account #(.Sides(Sides), .StepBits(StepBits)) u_account (
    .clk_i, .rst_ni, .open_i(launch_i), .enable_i, .grain_i(grain_q), .entry_i(entry), .cost_i(cost_o),
    .miss_i(miss_q), .dirty_i(dirty_q), .charges_i(charges_q), .prices_i(price_q),
    .steps_o(balance_o), .negative_o(negative), .critical_o(critical), .low_o(low), .affordable_o(affordable)
  );

  for (genvar side = 0; side < Sides; side++) begin : g_side
    logic charged, proved;

    assign away_o[side]       = live_i[side] != home_q[side];
    assign charged            = miss_q[side] || (side == Sides - 1 && dirty_q) || |l1_due_q
                             || (dearer_q[side] && steady[side]);
    assign sent_home[side]    = enable_i && on && negative && away_o[side] && charged && !pending_i[side];
    assign load_o[side]       = sent_home[side] || (enable_i && granted[side] && steady[side]);
    assign load_index_o[side] = sent_home[side] ? home_q[side] : index_i;
    assign proofs[side]       = proofs_q[side] != '0;
    assign proved             = proof_i[side] && away_o[side] && steady[side] && proofs_q[side] != '1;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {home_q[side], stale_q[side]} <= '0;
      end else begin
        if (launch_i) home_q[side] <= live_i[side];
        stale_q[side] <= launch_i || (enable_i && (pending_i[side] || (stale_q[side] && !reprice_taken[side])));
      end
    end

    always_ff @(posedge clk_i) begin
      if (launch_i || load_o[side]) {charges_q[side], price_q[side]} <= '1;
      else if (repriced[side] && steady[side]) {charges_q[side], price_q[side]} <= {away_o[side], cost_o[MissBits-1:0]};
      if (!enable_i) proofs_q[side] <= '0;
      else if (proved != proof_taken[side]) proofs_q[side] <= proofs_q[side] + {!proved, 1'b1};
      dearer_q[side] <= enable_i && (repriced[side] && steady[side] ? flag : dearer_q[side]);
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {grain_q, slack_q} <= '0;
    end else begin
      if (write_allowance_i) grain_q <= word_i[GrainBits+1:2];
      if (write_slack_i) slack_q <= word_i[2:0];
    end
  end

  // These need no reset, since they are zero while enable_i is low. A count's upper bits are clocked only by a carry.
  always_ff @(posedge clk_i) begin
    for (int kind = 0; kind < 3; kind++) begin
      if (!enable_i) counts_q[kind] <= '0;
      else if (counted[kind]) counts_q[kind][2:0] <= counts_q[kind][2:0] + 1'b1;
      if (enable_i && counted[kind] && &counts_q[kind][2:0]) counts_q[kind][BlockBits-1:3] <= counts_q[kind][BlockBits-1:3] + 1'b1;
      due_q[kind] <= enable_i && ((counted[kind] && &counts_q[kind]) || (due_q[kind] && !block_taken[kind]));
    end
    {miss_q, dirty_q} <= enable_i ? {miss_i[Sides-1:0], dirty_i} : '0;
    if (!enable_i || auditing_i) unaudited_q <= '0;
    else if (|(miss_q & away_o) && !unaudited_q[4]) unaudited_q <= unaudited_q + 1'b1;
  end

  if (Hierarchies) begin : g_hierarchies
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {l1_counts_q, l1_due_q} <= '0;
      end else begin
        for (int l1 = 0; l1 < 2; l1++) begin
          l1_counts_q[l1] <= enable_i ? l1_counts_q[l1] + L1BlockBits'(miss_i[1+l1] && away_o[0]) : '0;
          l1_due_q[l1]    <= enable_i && ((miss_i[1+l1] && away_o[0] && &l1_counts_q[l1])
                                          || (l1_due_q[l1] && !l1_block_taken[l1]));
        end
      end
    end
  end else begin : g_sides
    logic unused_l1;

    assign {l1_counts_q, l1_due_q} = '0;
    assign unused_l1               = ^{l1_counts_q, l1_block_taken};
  end

  assign allowance_o = {grain_q, 2'b00};
  assign slack_o     = slack_q;
  assign excluded_o  = flag;
  assign blocks_o    = block_taken[1:0];
  assign home_o      = home_q;
  assign low_o       = !Hierarchies && enable_i && on && low && |away_o;
  assign audit_o     = low_o && unaudited_q[4];
  assign urgent_o    = audit_o && critical;

  `CT_ASSERT(NoSwitchWhilePending, (load_o & pending_i) == '0)
endmodule
