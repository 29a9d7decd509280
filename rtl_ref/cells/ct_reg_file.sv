// A small array with one write port and a combinational read. Reset does not touch it.
module ct_reg_file #(
  parameter  int Depth    = 2,
  parameter  int Width    = 1,
  localparam int AddrBits = ct_pkg::index_bits(Depth)
) (
  input  logic                clk_i,

  input  logic [AddrBits-1:0] read_addr_i,
  output logic [Width-1:0]    read_data_o,

  input  logic                write_i,
  input  logic [AddrBits-1:0] write_addr_i,
  input  logic [Width-1:0]    write_data_i
);
  logic [Width-1:0] words[Depth];

  assign read_data_o = words[read_addr_i];

  always_ff @(posedge clk_i) begin
    if (write_i) words[write_addr_i] <= write_data_i;
  end
endmodule
