`include "ct_assert.svh"

// Multiplies a count by a coefficient, MultiplierBits of the mantissa a cycle, and then shifts the product.
// With n = 16 / MultiplierBits, operands loaded in cycle t give their term in cycle t + n + 2, and the next
// can be loaded in cycle t + n + 1.
module ct_multiplier import ct_pkg::*, ct_regmap_pkg::*, cachetuner_pkg::*, ct_selector_pkg::*; (
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic                   abort_i,

  input  logic                   load_i,
  input  logic                   keep_i,    // multiply the last operand again
  input  logic [OperandBits-1:0] operand_i,
  input  miss_limit_reg_t        coefficient_i,
  input  action_e                action_i,
  output logic                   ready_o,
  output logic                   empty_o,   // no term will follow this cycle's

  output action_e                action_o,  // ActionSkip when there is no term
  output logic [TermBits-1:0]    term_o
);
  localparam int Digits      = 16 / MultiplierBits;
  localparam int LeftBits    = value_bits(Digits);
  localparam int PartialBits = OperandBits + MultiplierBits;

  logic [LeftBits-1:0]    digits_left_q;
  logic                   multiplied_q;
  action_e                action_q, term_action_q;
  logic [OperandBits-1:0] operand_q, high_q;
  // The mantissa leaves low_q as the product enters it.
  logic [15:0]            low_q;
  logic [3:0]             shift_q;
  logic [PartialBits-1:0] partial;
  logic [TermBits-1:0]    term_q;

  always_comb begin
    partial = PartialBits'(high_q);
    for (int place = 0; place < MultiplierBits; place++) begin
      partial += (PartialBits'(operand_q) << place) & {PartialBits{low_q[place]}};
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      digits_left_q <= '0;
      multiplied_q  <= 1'b0;
      term_action_q <= ActionSkip;
    end else begin
      if (abort_i) digits_left_q <= '0;
      else if (load_i) digits_left_q <= LeftBits'(Digits);
      else if (!ready_o) digits_left_q <= digits_left_q - 1'b1;
      multiplied_q  <= !abort_i && digits_left_q == LeftBits'(1);
      term_action_q <= !abort_i && multiplied_q ? action_q : ActionSkip;
    end
  end

  always_ff @(posedge clk_i) begin
    if (load_i) begin
      action_q  <= action_i;
      high_q    <= '0;
      low_q     <= coefficient_i.mantissa;
      shift_q   <= coefficient_i.shift;
      if (!keep_i) operand_q <= operand_i;
    end else if (!ready_o) begin
      {high_q, low_q} <= (OperandBits + 16)'({partial, low_q} >> MultiplierBits);
    end
    if (multiplied_q) term_q <= TermBits'({high_q, low_q}) << shift_q;
  end

  assign ready_o  = digits_left_q == '0;
  assign empty_o  = ready_o && !multiplied_q;
  assign action_o = term_action_q;
  assign term_o   = term_q;

  `CT_ASSERT(LoadsOnlyWhenReady, load_i -> ready_o)
  `CT_ASSERT(ProductHasAllDigits, multiplied_q -> digits_left_q == '0)
  `CT_ASSERT(DigitsInRange, int'(digits_left_q) <= Digits)
endmodule
