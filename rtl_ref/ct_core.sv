// The core of every preset but `tiny`: the parts that are always powered, around those that are not.
// cachetuner_loop describes the ports.
module ct_core import ct_regmap_pkg::*, ct_sram_pkg::*, cachetuner_pkg::*, ct_gated_pkg::*, ct_selector_pkg::*; (
  input  logic        clk_i,
  input  logic        rst_ni,

  input  logic        fetch_valid_i,
  input  logic [63:0] fetch_addr_i,
  input  logic        fetch_split_i,
  input  logic        data_valid_i,
  input  logic [63:0] data_addr_i,
  input  logic        data_write_i,
  input  logic        data_split_i,
  input  logic        bus_lost_i,
  output logic        bus_ready_o,
  output logic        observing_o,

  input  logic        psel_i,
  input  logic        penable_i,
  input  logic        pwrite_i,
  input  logic [7:0]  paddr_i,
  input  logic [31:0] pwdata_i,
  output logic [31:0] prdata_o,
  output logic        pready_o,
  output logic        pslverr_o,
  output logic        irq_o,

  output logic [1:0]  config_valid_o,
  output logic [15:0] config0_o,
  output logic [15:0] config1_o,
  output logic [1:0]  reconfig_req_o,
  input  logic [1:0]  reconfig_ack_i,

  input  logic [1:0]  live_miss_i,
  input  logic [1:0]  live_l1_miss_i,
  input  logic        live_dirty_i,
  output logic        asleep_o,

  input  logic [15:0] sram_test_i
);
  control_reg_t         command;
  mode_reg_t            mode;
  options_reg_t         options;
  window_reg_t          window;
  miss_limit_reg_t      miss_limit;
  coef_index_reg_t      coef_index;
  counter_index_reg_t   counter;
  pace_t                pace;
  wake_delay_reg_t      wake_delay;
  ack_timeout_reg_t     ack_timeout;
  credit_reg_t          credit;
  allowance_reg_t       allowance;
  slack_reg_t           slack;
  balance_reg_t         balance;
  state_e               state;
  observed_t            observed, unisolated_observed;
  decided_t             decided, unisolated_decided;
  logic [ClearBits-1:0] clear_row;
  index_t [1:0]         configs, home, switch_index;
  logic [30:0]          advantage;
  logic [1:0]           voided, switched;
  logic [2:0]           ledger_write;
  logic                 timing, autonomous, launch, aborted, select, isolated, halts, sleep, wake, due;
  logic                 pending, overdue, sound, scoring, request, coef_write, answered, priced;

  // Control

  assign observing_o = state == StateObserve;
  assign asleep_o    = isolated && state == StateSleep;
  assign pending     = |reconfig_req_o;
  assign scoring     = state == StateSelect || autonomous || isolated;

  ct_control u_control (
    .clk_i, .rst_ni, .command_i(command), .window_i(window), .period_i(pace.period), .wake_delay_i(wake_delay),
    .offered_i(observed.offered), .references_i(observed.references), .empty_i(observed.empty), .pending_i(pending),
    .waiting_i(decided.comparison.comparing || due || (pending && !overdue)), .selector_busy_i(decided.selector_busy),
    .sleep_i(sleep || (autonomous && overdue && !decided.comparison.comparing)),
    .wake_i(wake && (fetch_valid_i || data_valid_i) && !pending),
    .state_o(state), .clear_row_o(clear_row), .timing_o(timing), .autonomous_o(autonomous), .isolated_o(isolated),
    .launch_o(launch), .select_o(select), .abort_o(aborted), .halts_o(halts)
  );

  // The gated domain

  logic gated_rst_n;

  assign gated_rst_n = rst_ni && !isolated;
  assign observed    = isolated ? '0 : unisolated_observed;
  assign decided     = isolated ? '0 : unisolated_decided;
  assign bus_ready_o = !observed.stall;

  ct_gated u_gated (
    .clk_i, .rst_ni(gated_rst_n), .sram_pins_i(sram_pins_t'{sleep: asleep_o, test: sram_test_i}),
    .fetch_valid_i, .fetch_addr_i, .fetch_split_i, .data_valid_i, .data_addr_i, .data_write_i, .data_split_i, .bus_lost_i,
    .state_i(state), .clear_row_i(clear_row), .autonomous_i(autonomous), .timing_i(timing),
    .select_i(select), .abort_i(aborted), .sound_i(sound),
    .scoring_i(scoring), .mode_i(mode), .options_i(options), .miss_limit_i(miss_limit), .period_cost_i(pace.period_cost),
    .coef_write_i(coef_write), .coef_index_i(coef_index), .coef_data_i(pwdata_i[$bits(coef_data_reg_t)-1:0]),
    .request_i(request), .counter_i(counter),
    .due_i(due), .answered_i(answered), .granted_i(switched[decided.comparison.side]), .pending_i(pending),
    .configs_i(configs), .home_i(home), .void_i(voided), .advantage_i(advantage),
    .observed_o(unisolated_observed), .decided_o(unisolated_decided)
  );

  // What went wrong in the last observation. It outlasts sleep.

  logic [Losses-1:0] lost_q;
  // No selection has ended since the observation, or the autonomous mode, began.
  logic              unfinished_q, saturated_q, saturated, clear;
  logic [1:0]        found;
  status_reg_t       status;

  assign clear     = state == StateClear;
  assign saturated = saturated_q || observed.saturated;
  assign sound     = (lost_q & ~Losses'(ExpectedLosses)) == '0 && !saturated;
  assign found     = unfinished_q ? '0 : decided.found;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {lost_q, saturated_q, unfinished_q} <= '0;
    end else begin
      lost_q       <= clear ? '0 : lost_q | observed.losses;
      saturated_q  <= Autonomous != 0 && !clear && saturated;
      unfinished_q <= clear || launch || (unfinished_q && !decided.selected);
    end
  end

  always_comb begin
    status            = '0;
    status.state      = state;
    status.autonomous = autonomous;
    {status.stamp_exhausted, status.l2_overflow, status.stack_overflow, status.wide_address, status.dropped} = 5'(lost_q);
    status.saturated  = saturated;
    status.sampled    = Sampled != 0;
    status.hashed     = OffsetBits + TapLineBits < AddressBits;
    status.aborted    = unfinished_q && state == StateIdle;
    status.fault      = status.aborted || !sound;
    status.no_ack     = overdue;
  end

  // Autonomous mode

  if (Autonomous != 0) begin : g_autonomous
    logic [Sides-1:0]   misses, ledger_loads, unused_away;
    index_t [Sides-1:0] ledger_indices, ledger_home;
    logic [10:0]        unused_cost;
    logic [4:0]         unused_ledger;
    logic [1:0]         references;
    logic               period_due, earned, promised, moves, ledger_answered, low, audit;
    sram_pins_t         retained;

    assign retained   = '{sleep: 1'b0, test: sram_test_i};
    assign references = {data_valid_i && !data_split_i, fetch_valid_i && !fetch_split_i} & {2{bus_ready_o}};
    assign due        = period_due && !pending;
    assign wake       = earned || audit;

    ct_credit u_credit (
      .clk_i, .rst_ni, .launch_i(launch), .autonomous_i(autonomous), .state_i(state), .pace_i(pace),
      .references_i(references), .live_miss_i,
      .half_full_i(observed.half_full), .audits_i(low && observed.proving), .halts_i(halts),
      .due_o(period_due), .begun_i(due && !decided.comparison.comparing),
      .ended_i(decided.comparison.ended), .gaining_i(decided.comparison.gaining),
      .sleep_o(sleep), .wake_o(earned), .credit_o(credit)
    );

    if (ByCache == 0) begin : g_compares
      ct_advantage_table u_advantages (
        .clk_i, .sram_pins_i(retained), .access_i(decided.comparison.access), .voids_i(switched | {2{launch}}),
        .advantage_o(advantage), .void_o(voided)
      );
    end else begin : g_reviews
      logic unused_access;
      assign unused_access       = ^decided.comparison.access;
      assign {advantage, voided} = '0;
    end

    // With no allowance the ledger is off, and every move is granted.
    assign promised     = allowance != '0;
    assign moves        = decided.comparison.moves && !aborted;
    assign answered     = !promised || ledger_answered || overdue;
    assign switched     = promised ? 2'(ledger_loads) : {2{moves}} & {decided.comparison.side, !decided.comparison.side};
    assign switch_index = promised ? (2 * IndexBits)'(ledger_indices) : {2{decided.comparison.leader}};
    assign home         = (2 * IndexBits)'(ledger_home);

    assign misses = Sides == 2 ? live_miss_i[Sides-1:0] : Sides'(|(live_miss_i & {TakesData != 0, TakesFetches != 0}));

    ct_ledger #(
      .Sides(Sides), .FirstConfigs(side_configs(0)), .AllConfigs(LedgerConfigs), .IndexBits(IndexBits),
      .StepBits(LedgerStepBits), .Hierarchies(TwoLevel != 0)
    ) u_ledger (
      .clk_i, .rst_ni, .sram_pins_i(retained),
      .write_allowance_i(ledger_write[0]), .write_slack_i(ledger_write[1]), .write_price_i(ledger_write[2]), .word_i(pwdata_i),
      .allowance_o(allowance), .slack_o(slack), .balance_o(balance), .priced_o(priced),
      .launch_i(launch && promised), .enable_i(autonomous && promised),
      .live_i(configs[Sides-1:0]), .pending_i(reconfig_req_o[Sides-1:0]),
      .references_i(references), .miss_i((TwoLevel != 0 ? 3 : Sides)'({live_l1_miss_i, misses})),
      .dirty_i(TakesData != 0 && live_dirty_i), .proof_i(observed.proofs[Sides-1:0]),
      .auditing_i(observing_o && observed.proving),
      .move_i(moves), .quote_i(1'b0), .side_i(decided.comparison.side), .index_i(decided.comparison.leader),
      .field_i(ct_ledger_pkg::FieldMiss), .answered_o(ledger_answered), .load_o(ledger_loads), .load_index_o(ledger_indices),
      .home_o(ledger_home), .low_o(low), .audit_o(audit), .away_o(unused_away), .cost_o(unused_cost),
      .quoted_o(unused_ledger[0]), .excluded_o(unused_ledger[1]), .urgent_o(unused_ledger[2]), .blocks_o(unused_ledger[4:3])
    );
  end else begin : g_commanded
    logic unused_autonomous;
    assign unused_autonomous = ^{live_miss_i, live_l1_miss_i, live_dirty_i, pace, halts, ledger_write, observed, decided};
    assign {due, sleep, wake, credit, advantage, voided, answered, switched, switch_index, home} = '0;
    assign {allowance, slack, balance, priced} = '0;
  end

  // Configuration and software's registers

  config_reg_t [1:0] config_words;
  logic [1:0]        written, committed;
  logic              expires;

  assign committed = decided.commit ? decided.found : command.commit ? found : '0;

  for (genvar side = 0; side < 2; side++) begin : g_side
    if (side < Sides) begin : g_present
      ct_config #(.Count(side_configs(side))) u_config (
        .clk_i, .rst_ni, .load_i(switched[side] || written[side] || committed[side]),
        .index_i(autonomous ? switch_index[side] : written[side] ? pwdata_i[IndexBits-1:0] : decided.choices[side]),
        .acknowledge_i(reconfig_ack_i[side]), .withdraw_i(aborted && overdue), .config_o(config_words[side])
      );
    end else begin : g_absent
      logic unused_side;
      assign unused_side        = ^{switch_index[side], written[side], committed[side], reconfig_ack_i[side]};
      assign config_words[side] = '0;
    end

    assign configs[side]        = config_words[side].index[IndexBits-1:0];
    assign config_valid_o[side] = config_words[side].valid;
    assign reconfig_req_o[side] = config_words[side].pending;
  end

  assign config0_o = config_words[0].index;
  assign config1_o = config_words[1].index;

  ct_ack_timer u_ack_timer (
    .clk_i, .rst_ni, .pending_i(pending), .timeout_i(ack_timeout), .expires_o(expires), .overdue_o(overdue)
  );

  ct_registers u_registers (
    .clk_i, .rst_ni, .psel_i, .penable_i, .pwrite_i, .paddr_i, .pwdata_i, .prdata_o, .pready_o, .pslverr_o, .irq_o,
    .scoring_i(scoring), .configurable_i((state == StateIdle || state == StateDone) && !pending),
    .interrupt_i(decided.selected || |switched || expires), .status_i(status), .credit_i(credit), .configs_i(config_words),
    .allowance_i(allowance), .slack_i(slack), .balance_i(balance), .priced_i(priced), .ledger_write_o(ledger_write),
    .found_i(found), .choices_i(decided.choices),
    .request_o(request), .counter_o(counter), .count_valid_i(observed.count_valid), .count_i(observed.count),
    .command_o(command), .mode_o(mode), .options_o(options), .window_o(window), .miss_limit_o(miss_limit),
    .coef_write_o(coef_write), .coef_index_o(coef_index), .config_write_o(written),
    .pace_o(pace), .wake_delay_o(wake_delay), .ack_timeout_o(ack_timeout)
  );
endmodule
