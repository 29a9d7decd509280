`include "ct_assert.svh"

// Scores one configuration by a fixed program. Each step multiplies a count by a coefficient and adds the
// product; a count that is a sum of event counters takes one product for each. Steps in a row that share a count
// read it once. The outputs stand from the cycle in which idle_o rises until the next job.
module ct_scorer import ct_pkg::*, ct_regmap_pkg::*, cachetuner_pkg::*, ct_sram_pkg::*, ct_selector_pkg::*; (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  sram_pins_t             sram_pins_i,
  input  logic                   abort_i,

  input  job_t                   job_i,
  input  logic                   energy_only_i,  // no miss limit and no time, and then read the cost of a refill
  input  rules_t                 rules_i,
  input  logic                   fetched_i,      // there has been a fetch
  input  logic                   accessed_i,     // there has been a data reference

  input  logic                   coef_write_i,
  input  coef_index_reg_t        coef_index_i,
  input  coef_data_reg_t         coef_data_i,

  output logic                   request_o,
  output counter_index_reg_t     counter_o,
  output logic                   take_o,
  input  logic                   count_valid_i,
  input  logic [CounterBits-1:0] count_i,

  output logic                   idle_o,
  output score_t                 score_o,
  output logic                   excluded_o,
  output logic [19:0]            refill_o
);
  // The steps make four sums. Steps 0 and 1 are references times the miss limit, and the misses in the same scale.
  // With ByCache the size limit follows. Then come the energy and the time.
  localparam int StepBits = value_bits(Steps);
  localparam logic [StepBits-1:0] BudgetStep = 0, SpentStep = 1, FirstWordStep = 2;
  localparam logic [StepBits-1:0] EnergyStep = StepBits'(FirstEnergyStep), TimeStep = StepBits'(FirstTimeStep);
  localparam int Roles      = ByCache != 0 ? 3 : 1;
  localparam int WordBits   = index_bits(Coefficients);
  localparam int LeftBits   = value_bits(SumBits);
  localparam bit HasRefills = RefillBase < Coefficients;
  localparam miss_limit_reg_t One = '{shift: 4'd15, mantissa: 16'h8000};

  typedef enum logic [2:0] {Idle, Decode, Count, Refill, Drain, Multiply, Locate} scorer_e;

  scorer_e             state_q, state_d;
  logic                side_q, hits_only_q, result_q, first_q, excluded_q;
  // The multiplier still holds the step's count.
  logic                held_q, held;
  logic [RowBits-1:0]  row_q;
  logic [StepBits-1:0] step_q;
  logic [WordBits-1:0] word_address;
  // The first word of the configuration, or of its cache in each role.
  logic [Roles-1:0][WordBits-1:0] word_q, first_words;
  // The event counters still to be read in this step, or a result counter's column.
  logic [2:0]          parts_q, parts, later_parts;
  logic [SumBits-1:0]  energy_q, high_q, low_q;
  logic [LeftBits-1:0] bits_left_q;
  logic [SumBits:0]    partial;
  logic [TermBits-1:0] term;
  source_e             source;
  coef_data_reg_t      word;
  action_e             action, term_action;
  logic                has_fetches, has_data, has_word, is_size, needs_time, skips_time;
  logic                word_read, load, more, last_step, ready, empty, unused_inputs;

  assign unused_inputs = ^{coef_index_i, rules_i.commit, sram_pins_i.sleep};

  function automatic logic takes_fetches(input logic side);
    takes_fetches = side_kind(int'(side)) == SideInstr || side_kind(int'(side)) == SideUnified;
  endfunction

  function automatic logic takes_data(input logic side);
    takes_data = side_kind(int'(side)) != SideInstr;
  endfunction

  // Which counters and which coefficient a step needs

  assign source      = source_e'(4'(step_source(int'(step_q))));
  assign has_fetches = takes_fetches(Sides == 2 && side_q);
  assign has_data    = takes_data(Sides == 2 && side_q);
  assign has_word    = step_q >= FirstWordStep;
  assign is_size     = has_word && step_q < EnergyStep;
  assign needs_time  = rules_i.execution_time || rules_i.energy_delay;
  assign skips_time  = energy_only_i || (ByCache != 0 && !needs_time);
  assign last_step   = step_q == StepBits'(Steps - 1) || (skips_time && step_q == TimeStep - 1'b1);
  assign later_parts = parts_q & (parts_q - 3'd1);
  assign more        = !result_q && later_parts != '0;

  always_comb begin
    case (source)
      SourceReferences:   parts = {has_data, has_data, has_fetches};
      SourceInstructions: parts = fetched_i ? 3'b001 : 3'b110;
      SourceFetches:      parts = 3'b001;
      SourceDataReads:    parts = 3'b010;
      SourceSideReads:    parts = {1'b0, has_data, has_fetches};
      SourceWrites:       parts = {has_data, 2'b00};
      default:            parts = source[2:0];
    endcase
    if (is_size) parts = '0;
  end

  // A step with no parts reads a counter that does not exist, which is zero.
  always_comb begin
    counter_o.result = result_q;
    if (result_q) counter_o.number = 19'({row_q, parts_q[1:0]});
    else counter_o.number = parts_q[0] ? 19'd0 : parts_q[1] ? 19'd1 : parts_q[2] ? 19'd2 : 19'd15;
  end

  if (ByCache != 0) begin : g_by_cache
    logic [2:0][index_bits(CacheRows)-1:0] rows;

    ct_locate u_locate (.index_i(row_q), .rows_o(rows));

    for (genvar role = 0; role < 3; role++) begin : g_role
      assign first_words[role] = WordBits'(row_first_word(int'(rows[role])));
    end
  end else begin : g_by_configuration
    assign first_words = WordBits'(int'(row_of(OneTable == 0 && job_i.side, job_i.index)) * (Steps - 2));
  end

  always_comb begin
    word_address = word_q[step_role(int'(step_q))] + WordBits'(step_word(int'(step_q)));
    if (OneTable != 0 && rules_i.instr_memory && !side_q && source == SourceMisses) begin
      word_address = WordBits'(InstrBase) + WordBits'({row_q, step_q >= TimeStep});
    end
    if (HasRefills && state_q == Refill) word_address = WordBits'(RefillBase) + WordBits'(row_q);
  end

  assign word_read = (state_q == Decode && has_word) || state_q == Refill;

  // The coefficients outlast sleep.
  ct_sram_macro #(.Depth(Coefficients), .Width($bits(coef_data_reg_t)), .SharedPort(1'b1)) u_coefficients (
    .clk_i, .sram_pins_i(sram_pins_t'{sleep: 1'b0, test: sram_pins_i.test}),
    .read_i(word_read), .read_addr_i(word_address), .read_data_o(word),
    .write_i(coef_write_i), .write_addr_i(coef_index_i[WordBits-1:0]), .write_data_i(coef_data_i)
  );

  // Multiply and accumulate

  always_comb begin
    if (step_q == SpentStep) action = rules_i.limited ? ActionLimit : ActionSkip;
    else if (is_size && step_q == EnergyStep - 1'b1) action = ActionLimit;
    else if (step_q >= TimeStep && !needs_time) action = ActionSkip;
    else if (ByCache != 0 && hits_only_q && result_q) action = ActionSkip;
    else if (first_q && (step_q == BudgetStep || step_q == FirstWordStep || step_q == EnergyStep || step_q == TimeStep))
      action = ActionLoad;
    else action = ActionAdd;
  end

  assign held      = ByCache != 0 && held_q;
  assign request_o = state_q == Count && !held;
  assign load      = state_q == Count && ready && (held || count_valid_i);
  assign take_o    = load && !held;

  ct_multiplier u_multiplier (
    .clk_i, .rst_ni, .abort_i, .load_i(load), .keep_i(held),
    .operand_i(result_q ? OperandBits'(count_i) << SampleBits : OperandBits'(count_i) | OperandBits'(is_size)),
    .coefficient_i(has_word ? {word.shift, word.mantissa} : step_q == BudgetStep ? rules_i.miss_limit : One),
    .action_i(action), .ready_o(ready), .empty_o(empty), .action_o(term_action), .term_o(term)
  );

  always_comb begin
    state_d = state_q;
    case (state_q)
      Idle:     if (job_i.start) state_d = ByCache != 0 ? Locate : Decode;
      Locate:   state_d = ByCache != 0 ? Decode : Idle;
      Decode:   state_d = Count;
      Count:    if (load && !more) state_d = !last_step ? Decode : energy_only_i && HasRefills ? Refill : Drain;
      Refill:   state_d = Drain;
      Drain:    if (empty) state_d = rules_i.energy_delay && !energy_only_i ? Multiply : Idle;
      Multiply: if (bits_left_q == LeftBits'(1)) state_d = Idle;
      default:  state_d = Idle;
    endcase
    if (abort_i) state_d = Idle;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) state_q <= Idle;
    else state_q <= state_d;
  end

  assign partial = {1'b0, high_q} + (low_q[0] ? {1'b0, energy_q} : '0);

  always_ff @(posedge clk_i) begin
    case (term_action)
      // The last sum to be replaced is the energy.
      ActionLoad: begin
        energy_q <= low_q;
        low_q    <= SumBits'(term);
      end
      ActionAdd:   low_q <= low_q + SumBits'(term);
      ActionLimit: if (SumBits'(term) > low_q) excluded_q <= 1'b1;
      default: ;
    endcase

    case (state_q)
      Idle: if (job_i.start) begin
        side_q      <= job_i.side;
        row_q       <= row_of(job_i.side, job_i.index);
        hits_only_q <= job_i.hits_only;
        step_q      <= energy_only_i || (ByCache != 0 && !rules_i.limited) ? FirstWordStep : BudgetStep;
        high_q      <= '0;
        excluded_q  <= !((takes_fetches(job_i.side) && fetched_i) || (takes_data(job_i.side) && accessed_i));
        if (ByCache == 0) word_q <= first_words;
      end
      Locate: if (ByCache != 0) word_q <= first_words;
      Decode: begin
        result_q <= source[3];
        parts_q  <= parts;
        first_q  <= 1'b1;
        // Without fetches the instructions are two counters, of which the multiplier holds only the last.
        held_q   <= step_repeats(int'(step_q)) != 0 && (fetched_i || source != SourceInstructions);
      end
      Count: if (load) begin
        parts_q <= later_parts;
        first_q <= 1'b0;
        if (!more) step_q <= step_q + 1'b1;
        if (has_word && word.excluded) excluded_q <= 1'b1;
      end
      Drain: bits_left_q <= LeftBits'(SumBits);
      // Shift and add: the time leaves low_q as its product with the energy enters it.
      Multiply: begin
        {high_q, low_q} <= {partial, low_q[SumBits-1:1]};
        bits_left_q     <= bits_left_q - 1'b1;
      end
      default: ;
    endcase
  end

  assign idle_o     = state_q == Idle;
  assign score_o    = '{high: high_q, low: low_q};
  assign excluded_o = excluded_q;
  assign refill_o   = {word.shift, word.mantissa};

  `CT_ASSERT(StartsOnlyWhenIdle, job_i.start -> idle_o && int'(job_i.index) < side_configs(int'(job_i.side)))
  `CT_ASSERT(ScoreStandsWhenIdle, idle_o -> empty && term_action == ActionSkip)
  `CT_ASSERT(WordExists, word_read -> int'(word_address) < Coefficients)
  `CT_ASSERT(WritesAWordOnlyWhenIdle, coef_write_i -> idle_o && int'(coef_index_i) < Coefficients)
  `CT_ASSERT(CountWasRequested, count_valid_i && !idle_o -> request_o)
  `CT_ASSERT(StepExists, state_q == Count -> int'(step_q) < Steps)
endmodule
