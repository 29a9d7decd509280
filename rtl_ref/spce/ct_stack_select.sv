// Stage 1: line address and stack select. A beat that repeats the previous line changes no stack and no counter,
// so it ends here. A one-row stack takes a beat every cycle. A longer one has its rows read one a cycle until
// conflict evaluation ends the pass, and takes no beat until then.
module ct_stack_select import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Unit     = 0,
  localparam int LineBits = unit_line_bits(Unit),
  localparam int Rows     = unit_rows(Unit),
  localparam int RowBits  = index_bits(Rows)
) (
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic                clear_i,

  input  logic                valid_i,
  input  logic [LineBits-1:0] line_i,
  input  logic                write_i,
  output logic                ready_o,

  input  logic                again_i,
  input  logic                finished_i,

  output logic                valid_o,
  output logic [LineBits-1:0] line_o,
  output logic                write_o,
  output logic [RowBits-1:0]  row_o
);
  logic                valid_q, write_q, seen_q, busy_q, admitted;
  logic [LineBits-1:0] line_q;
  logic [RowBits-1:0]  row_q;

  assign admitted = valid_i && !(seen_q && line_i == line_q && (!write_i || write_q));
  assign ready_o  = Rows == 1 || !busy_q;
  assign {valid_o, line_o, write_o, row_o} = {valid_q, line_q, write_q, Rows > 1 ? row_q : RowBits'(0)};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {valid_q, line_q, write_q, row_q, seen_q, busy_q} <= '0;
    end else begin
      // A repeat has the same line, so these two need not wait for the comparison.
      if (valid_i) {line_q, seen_q} <= {line_i, 1'b1};
      if (clear_i) seen_q <= 1'b0;

      if (admitted) begin
        {valid_q, write_q, busy_q} <= {1'b1, write_i, Rows > 1};
        row_q <= '0;
      end else if (again_i) begin
        valid_q <= 1'b1;
        row_q   <= '0;
      end else if (finished_i) begin
        {valid_q, busy_q} <= '0;
      end else if (Rows > 1 && valid_q && row_q != RowBits'(Rows - 1)) begin
        row_q <= row_q + 1'b1;
      end else begin
        valid_q <= 1'b0;
      end
    end
  end
endmodule
