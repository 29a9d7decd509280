// The selector's arithmetic: one term a cycle through operand select, multiply and shift.
// A step that enters in cycle t has its term in term_q in cycle t + 4.
module ct_selector_mac import ct_pkg::*, cachetuner_pkg::*; #(
  localparam int OperandBits = CounterBits + SampleBits + 2,
  localparam int TermBits    = OperandBits + 31
) (
  input  logic                        clk_i,
  input  logic                        rst_ni,

  input  logic                        issue_i,
  input  logic [3:0]                  step_i,

  // These arrive one cycle after the step.
  input  logic [CounterBits-1:0]      counter_i,
  input  logic [20:0]                 coefficient_i,
  input  logic [19:0]                 miss_limit_i,
  input  logic [2:0][CounterBits-1:0] activity_i,  // writes, reads, fetches
  input  logic                        side_has_fetches_i,
  input  logic                        side_has_data_i,

  output logic                        excludes_o,
  output logic                        valid_o,
  output logic [3:0]                  step_o,
  output logic [TermBits-1:0]         term_o
);
  localparam int ProductBits = OperandBits + 16;
  localparam logic [20:0] One = {1'b0, 4'd15, 16'h8000};

  logic                   read_valid_q, multiply_valid_q, shift_valid_q, add_valid_q;
  logic [3:0]             read_step_q, multiply_step_q, shift_step_q, add_step_q;
  logic [OperandBits-1:0] operand_q, activity;
  logic [20:0]            coefficient_q;
  logic [ProductBits-1:0] product_q;
  logic [3:0]             amount_q, source;
  logic [TermBits-1:0]    term_q;
  logic [2:0]             use_activity;

  assign source = step_source(read_step_q);

  always_comb begin
    case (source)
      SourceReferences:   use_activity = {side_has_data_i, side_has_data_i, side_has_fetches_i};
      SourceInstructions: use_activity = {{2{activity_i[0] == '0}}, 1'b1};
      SourceFetches:      use_activity = 3'b001;
      SourceDataReads:    use_activity = 3'b010;
      SourceSideReads:    use_activity = {1'b0, side_has_data_i, side_has_fetches_i};
      SourceWrites:       use_activity = {side_has_data_i, 2'b00};
      default:            use_activity = 3'b000;
    endcase
    activity = '0;
    for (int kind = 0; kind < 3; kind++) activity += use_activity[kind] ? OperandBits'(activity_i[kind]) : '0;
  end

  assign excludes_o = multiply_valid_q && (coefficient_q[20] || (multiply_step_q == 4'd0 && operand_q == '0));
  assign valid_o    = add_valid_q;
  assign step_o     = add_step_q;
  assign term_o     = term_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {read_valid_q, multiply_valid_q, shift_valid_q, add_valid_q} <= '0;
      {read_step_q, multiply_step_q, shift_step_q, add_step_q}     <= '0;
      {operand_q, coefficient_q, product_q, amount_q, term_q}      <= '0;
    end else begin
      {read_valid_q, multiply_valid_q, shift_valid_q, add_valid_q}
          <= {issue_i, read_valid_q, multiply_valid_q, shift_valid_q};
      if (issue_i) read_step_q <= step_i;
      if (read_valid_q) begin
        multiply_step_q <= read_step_q;
        // The tables saw a sample of the references that the activity counters saw.
        operand_q       <= source[3] ? OperandBits'(counter_i) << SampleBits : activity;
        coefficient_q   <= read_step_q == 4'd0 ? {1'b0, miss_limit_i} : read_step_q == 4'd1 ? One : coefficient_i;
      end
      if (multiply_valid_q) begin
        shift_step_q <= multiply_step_q;
        product_q    <= ProductBits'(operand_q) * ProductBits'(coefficient_q[15:0]);
        amount_q     <= coefficient_q[19:16];
      end
      if (shift_valid_q) begin
        add_step_q <= shift_step_q;
        term_q     <= TermBits'(product_q) << amount_q;
      end
    end
  end
endmodule
