// The selector walks the counters, scores each configuration in fixed point and drives the configuration
// register with the first lowest score. A configuration takes its program's steps plus 6 cycles, and for
// energy-delay one more for each bit of the accumulator.
module ct_selector import ct_pkg::*, cachetuner_pkg::*; (
  input  logic                        clk_i,
  input  logic                        rst_ni,

  input  logic                        start_i,
  output logic                        finishing_o,

  input  logic [4:0]                  mode_i,
  input  logic [19:0]                 miss_limit_i,
  input  logic                        coef_write_i,
  input  logic [19:0]                 coef_index_i,
  input  logic [20:0]                 coef_data_i,

  output logic                        read_o,
  output logic [ResultRowBits-1:0]    row_o,
  output logic [1:0]                  column_o,
  input  logic [CounterBits-1:0]      counter_i,
  input  logic [2:0][CounterBits-1:0] activity_i,

  output logic [1:0][31:0]            choices_o,
  output logic [1:0]                  config_valid_o,
  output logic [1:0][15:0]            config_o
);
  localparam int TermBits  = CounterBits + SampleBits + 33;
  localparam int SumBits   = TermBits + 3;
  localparam int IndexBits = index_bits(Configs);
  localparam int WordBits  = index_bits(Coefficients);
  localparam int LeftBits  = value_bits(SumBits);

  localparam logic [3:0] BudgetStep = 4'd0, SpentStep = 4'd1, FirstEnergyStep = 4'd2, LastStep = 4'(Steps - 1);
  localparam logic [2:0] Idle = 3'd0, Issue = 3'd1, Wait = 3'd2, Score = 3'd3, Multiply = 3'd4, Compare = 3'd5,
                         Finish = 3'd6;

  logic [2:0]           state_q;
  logic                 side_q, excluded_q;
  logic [IndexBits-1:0] index_q;
  logic [3:0]           step_q, term_step, source;
  logic [WordBits-1:0]  word_q;
  logic [SumBits-1:0]   energy_q, high_q, low_q, best_high_q, best_low_q, term;
  logic [LeftBits-1:0]  bits_left_q;
  logic [SumBits:0]     partial;
  logic [TermBits-1:0]  mac_term;
  logic [20:0]          coefficient;
  logic [1:0]           found;
  logic                 issue, read_word, excludes, term_valid, better, unused_inputs;

  assign unused_inputs = ^{mode_i, coef_index_i, source[2]};

  assign issue       = state_q == Issue;
  assign read_word   = issue && step_q >= FirstEnergyStep;
  assign source      = step_source(step_q);
  assign read_o      = issue && source[3];
  assign row_o       = ResultRowBits'(index_q) + (side_q ? ResultRowBits'(Configs) : '0);
  assign column_o    = source[1:0];
  assign finishing_o = state_q == Finish;

  ct_sram #(.Depth(Coefficients), .Width(21), .SharedPort(1'b1)) u_coefficients (
    .clk_i, .read_i(read_word), .read_addr_i(word_q), .read_data_o(coefficient),
    .write_i(coef_write_i), .write_addr_i(coef_index_i[WordBits-1:0]), .write_data_i(coef_data_i)
  );

  ct_selector_mac u_mac (
    .clk_i, .rst_ni, .issue_i(issue), .step_i(step_q),
    .counter_i, .coefficient_i(coefficient), .miss_limit_i, .activity_i,
    .side_has_fetches_i(!side_q), .side_has_data_i(side_q || Sides == 1),
    .excludes_o(excludes), .valid_o(term_valid), .step_o(term_step), .term_o(mac_term)
  );

  assign term    = SumBits'(mac_term);
  assign partial = {1'b0, high_q} + (low_q[0] ? {1'b0, energy_q} : '0);
  assign better  = state_q == Compare && !excluded_q
                && (!found[side_q] || high_q < best_high_q || (high_q == best_high_q && low_q < best_low_q));

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {state_q, side_q, index_q, step_q, word_q, excluded_q, bits_left_q} <= '0;
      {energy_q, high_q, low_q, best_high_q, best_low_q}                  <= '0;
    end else begin
      if (excludes) excluded_q <= 1'b1;
      if (term_valid) begin
        case (term_step)
          BudgetStep, FirstEnergyStep: low_q <= term;
          SpentStep:                   if (mode_i[ModeMissLimit] && term > low_q) excluded_q <= 1'b1;
          4'(FirstTimeStep):           {energy_q, low_q} <= {low_q, term};
          default:                     low_q <= low_q + term;
        endcase
      end
      if (better) {best_high_q, best_low_q} <= {high_q, low_q};

      case (state_q)
        Idle: if (start_i) begin
          state_q <= Issue;
          {side_q, index_q, word_q} <= '0;
        end
        Issue: begin
          if (read_word) word_q <= word_q == WordBits'(Coefficients - 1) ? '0 : word_q + 1'b1;
          step_q <= step_q == LastStep ? '0 : step_q + 1'b1;
          if (step_q == LastStep) state_q <= Wait;
        end
        Wait: if (term_valid && term_step == LastStep) state_q <= Score;
        Score: begin
          state_q <= mode_i[ModeEnergyDelay] ? Multiply : Compare;
          high_q  <= '0;
          if (mode_i[ModeEnergyDelay]) bits_left_q <= LeftBits'(SumBits);
          else if (!mode_i[ModeTime]) low_q <= energy_q;
        end
        // Shift and add: the time leaves low_q as the product enters it.
        Multiply: begin
          {high_q, low_q} <= {partial, low_q[SumBits-1:1]};
          bits_left_q     <= bits_left_q - 1'b1;
          if (bits_left_q == LeftBits'(1)) state_q <= Compare;
        end
        Compare: begin
          state_q    <= Issue;
          excluded_q <= 1'b0;
          if (index_q != IndexBits'(Configs - 1)) begin
            index_q <= index_q + 1'b1;
          end else if (Sides == 2 && !side_q) begin
            side_q  <= 1'b1;
            index_q <= '0;
          end else begin
            state_q <= Finish;
          end
        end
        default: state_q <= Idle;
      endcase
      if (Sides == 1) side_q <= 1'b0;
    end
  end

  // Both sides change at one edge; a side with no choice keeps its configuration.
  for (genvar side = 0; side < 2; side++) begin : g_side
    logic                 found_q, config_valid_q;
    logic [IndexBits-1:0] pick_q, config_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {found_q, pick_q, config_valid_q, config_q} <= '0;
      end else if (side < Sides) begin
        if (state_q == Idle && start_i) found_q <= 1'b0;
        if (better && side_q == 1'(side)) {found_q, pick_q} <= {1'b1, index_q};
        if (state_q == Finish && found_q) {config_valid_q, config_q} <= {1'b1, pick_q};
      end
    end

    assign found[side]          = found_q;
    assign choices_o[side]      = found_q ? {1'b1, 31'(pick_q)} : '0;
    assign config_valid_o[side] = config_valid_q;
    assign config_o[side]       = 16'(config_q);
  end
endmodule
