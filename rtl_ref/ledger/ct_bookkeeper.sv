// Looks prices up for the ledger, one job at a time, and says what each does to the balance.
`include "ct_assert.svh"
module ct_bookkeeper import ct_ledger_pkg::*; #(
  parameter int Sides        = 2,
  parameter int FirstConfigs = 18,  // of side 0
  parameter int AllConfigs   = 36,
  parameter int IndexBits    = 5,
  parameter bit Hierarchies  = 1'b0
) (
  input  logic                            clk_i,
  input  logic                            rst_ni,
  input  ct_sram_pkg::sram_pins_t         sram_pins_i,

  input  logic                            enable_i,
  input  logic                            rewind_i,
  input  logic                            write_i,
  input  price_t                          price_i,
  output logic                            complete_o,  // every row has been written
  input  logic [2:0]                      slack_i,

  input  logic [Sides-1:0][IndexBits-1:0] live_i,
  input  logic [Sides-1:0][IndexBits-1:0] home_i,
  input  logic [Sides-1:0]                away_i,

  // Work that waits, most urgent first, and what is taken up in this cycle.
  input  logic [Sides-1:0]                reprice_i,
  input  logic [2:0]                      blocks_i,
  input  logic [1:0]                      l1_blocks_i,
  input  logic                            move_i,
  input  logic                            quote_i,
  input  logic [Sides-1:0]                proofs_i,
  output logic [Sides-1:0]                reprice_taken_o,
  output logic [2:0]                      block_taken_o,
  output logic [1:0]                      l1_block_taken_o,
  output logic [Sides-1:0]                proof_taken_o,

  // What a move or a quote is about.
  input  logic                            side_i,
  input  logic [IndexBits-1:0]            index_i,
  input  field_e                          field_i,
  input  logic                            affordable_i,
  input  logic                            quiet_i,     // no miss or dirty line is entered in this cycle

  output entry_e                          entry_o,
  output logic [CostBits-1:0]             cost_o,
  output logic                            flag_o,      // `excluded` in a quote, whether a move leads home, or else `dearer`
  output logic                            quoted_o,
  output logic                            answered_o,
  output logic [Sides-1:0]                granted_o,
  output logic [Sides-1:0]                repriced_o
);
  localparam int Rows    = AllConfigs + Sides;
  localparam int RowBits = ct_pkg::value_bits(Rows);

  typedef enum logic [2:0] {Idle, Read, Load, Check, Post, Slack} state_e;
  typedef enum logic [2:0] {Reprice, Fetches, Data, Pauses, Move, Quote, Proof, L1Misses} job_e;

  state_e              state_q, state_d;
  job_e                job_q, job_d, next_job;
  field_e              field;
  price_t              price;
  logic [CostBits-1:0] cost_q;
  logic [RowBits-1:0]  written_q, row, own_row;
  logic [IndexBits-1:0] index;
  logic [Sides-1:0]    own;
  // A block goes through home's row and then the live one, for each side.
  logic                side_q, side_d, live_q, live_d, flag_q, block, away, homeward;
  logic                waits, free, next_side, next_live;
  // With two levels: the cache whose part of a price is looked up, and the L1 whose misses are charged.
  logic [1:0]          role_q;
  logic                l1_q, l1_job, by_cache, adds, more_parts;

  assign own      = Sides'(1) << side_q;
  assign away     = |(away_i & own);
  assign homeward = index_i == home_i[Sides > 1 && side_q];
  assign block    = job_q == Fetches || job_q == Data;

  assign l1_job     = Hierarchies && job_q == L1Misses;
  assign by_cache   = Hierarchies && live_q && away && job_q != Pauses;
  assign adds       = Hierarchies && role_q != '0;
  assign more_parts = by_cache && !role_q[1];

  // The most urgent work that waits.
  always_comb begin
    {waits, next_job, next_side, next_live} = {1'b1, Proof, 1'b0, 1'b0};
    if (|reprice_i) {next_job, next_side, next_live} = {Reprice, !reprice_i[0], 1'b1};
    else if (|blocks_i[1:0]) next_job = blocks_i[0] ? Fetches : Data;
    else if (blocks_i[2]) {next_job, next_live} = {Pauses, 1'b1};
    else if (Hierarchies && |l1_blocks_i) {next_job, next_live} = {L1Misses, 1'b1};
    else if (move_i || quote_i) {next_job, next_side} = {move_i ? Move : Quote, side_i};
    else {waits, next_side} = {|proofs_i, Sides > 1 && proofs_i[Sides-1]};
  end

  assign free = enable_i && state_q == Idle;

  always_comb begin
    {state_d, job_d, side_d, live_d} = {state_q, job_q, side_q, live_q};
    case (state_q)
      Idle:  if (waits) {state_d, job_d, side_d, live_d} = {Read, next_job, next_side, next_live};
      Read:  state_d = Load;
      Load:  state_d = more_parts ? Read : job_q == Move || job_q == Quote ? Check : Post;
      Check: if (job_q == Move) state_d = !flag_q && !affordable_i ? Idle : quiet_i ? Post : Check;
             else if (!quote_i) state_d = Idle;
      Post:  if (block && live_q && !own[Sides-1]) {state_d, side_d, live_d} = {Read, 1'b1, 1'b0};
             else state_d = job_q == Move || (live_q && (job_q != Reprice || away)) ? Idle : Slack;
      default: if (block) {state_d, live_d} = {Read, 1'b1};
               else state_d = Idle;
    endcase
    if (!enable_i) {state_d, job_d, side_d, live_d} = {Idle, Reprice, 1'b0, 1'b0};
  end

  assign reprice_taken_o  = free && next_job == Reprice ? Sides'(1) << !reprice_i[0] : '0;
  assign proof_taken_o    = free && next_job == Proof ? proofs_i & Sides'(1) << (Sides > 1 && proofs_i[Sides-1]) : '0;
  assign block_taken_o    = free && reprice_i == '0 ? blocks_i & ~{|blocks_i[1:0], blocks_i[0], 1'b0} : '0;
  assign l1_block_taken_o = free && next_job == L1Misses ? {!l1_blocks_i[0], l1_blocks_i[0]} : '0;

  // The table

  assign index = job_q == Quote ? index_i : live_q ? live_i[Sides > 1 && side_q] : home_i[Sides > 1 && side_q];
  assign row   = job_q == Move || job_q == Pauses ? RowBits'(AllConfigs) + RowBits'(side_q) : own_row;

  if (Hierarchies) begin : g_hierarchies
    logic [2:0][ct_pkg::index_bits(AllConfigs/2)-1:0] rows;

    ct_locate u_locate (.index_i(index), .rows_o(rows));

    assign own_row = by_cache ? RowBits'({role_q[1] ? rows[2] : rows[2'(role_q[0])], l1_job}) : RowBits'(AllConfigs - 1);

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) {role_q, l1_q} <= '0;
      else if (!enable_i) {role_q, l1_q} <= '0;
      else if (free && waits) {role_q, l1_q} <= {2'd0, l1_block_taken_o[1]};
      else if (state_q == Load && more_parts) role_q <= role_q + 1'b1;
    end
  end else begin : g_sides
    assign own_row        = RowBits'(index) + (side_q ? RowBits'(FirstConfigs) : '0);
    assign {role_q, l1_q} = '0;
  end

  assign complete_o = written_q == RowBits'(Rows);

  ct_sram_macro #(.Depth(Rows), .Width($bits(price_t)), .SharedPort(1'b1)) u_prices (
    .clk_i, .sram_pins_i,
    .read_i(enable_i && state_q == Read), .read_addr_i($clog2(Rows)'(row)), .read_data_o(price),
    .write_i, .write_addr_i($clog2(Rows)'(written_q)), .write_data_i(price_i)
  );

  always_comb begin
    case (job_q)
      Fetches: field = FieldFetches;
      Data:    field = FieldData;
      Move:    field = away ? FieldData : FieldFetches;
      Quote:   field = field_i;
      default: field = !l1_job ? FieldMiss : l1_q ? FieldData : FieldFetches;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (state_q == Load) begin
      cost_q <= (adds ? cost_q : '0)
              + (field == FieldMiss ? CostBits'(price.miss) : field == FieldFetches ? price.fetches : price.data);
      flag_q <= (adds && flag_q) || (job_q == Move ? homeward : job_q == Quote ? price.excluded : price.dearer);
    end else if (state_q == Post) begin
      cost_q <= slack_i == '0 ? '0 : cost_q >> slack_i;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {state_q, job_q, side_q, live_q} <= {Idle, Reprice, 1'b0, 1'b0};
      written_q <= '0;
    end else begin
      {state_q, job_q, side_q, live_q} <= {state_d, job_d, side_d, live_d};
      if (rewind_i) written_q <= '0;
      else if (write_i) written_q <= written_q + 1'b1;
    end
  end

  // What the job does

  always_comb begin
    if ((state_q != Post && state_q != Slack) || job_q == Reprice || (l1_job && !away)) entry_o = EntryNone;
    else if (job_q == Move) entry_o = flag_q ? EntryNone : EntryPayment;
    else entry_o = live_q ? EntryCharge : EntryCredit;
  end

  assign cost_o     = cost_q;
  assign flag_o     = flag_q;
  assign quoted_o   = state_q == Check && job_q == Quote;
  assign answered_o = job_q == Move && (state_q == Post || (state_q == Check && !flag_q && !affordable_i));
  assign granted_o  = job_q == Move && state_q == Post && move_i ? own : '0;
  assign repriced_o = job_q == Reprice && (state_q == Slack || (state_q == Post && away)) ? own : '0;

  `CT_ASSERT(PricesHoldWhileInUse, write_i -> !enable_i && !complete_o)
endmodule
