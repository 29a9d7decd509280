// A stand-in for a user's own simulation, whose dump is read as a trace. It fetches a 16-instruction loop,
// and copies a block in bursts over a request/grant bus that has wait states.
module bus;
  localparam int Words = 256;

  logic clk = 0, rst_n = 0;
  logic instr_req, data_req, data_gnt, data_we;
  logic [31:2] instr_addr;
  logic [31:0] data_addr;
  int cycle, word;

  always #5 clk = ~clk;

  assign instr_req = rst_n && !(data_req && !data_gnt);
  assign data_req  = rst_n && cycle % 32 < 8;
  assign data_gnt  = cycle % 3 != 0;
  assign data_addr = (data_we ? 32'h2000_0800 : 32'h2000_0000) + 4 * word;

  always @(posedge clk) begin
    if (!rst_n) begin
      {cycle, word, data_we} <= '0;
      instr_addr <= 30'h40;
    end else begin
      cycle <= cycle + 1;
      if (instr_req) instr_addr[5:2] <= instr_addr[5:2] + 1;
      if (data_req && data_gnt) begin
        data_we <= !data_we;
        if (data_we) word <= word + 1;
      end
    end
  end

  initial begin
    $dumpfile("bus.vcd");
    $dumpvars(0, clk, rst_n, instr_req, instr_addr, data_req, data_gnt, data_we, data_addr);
    #22 rst_n = 1;
    wait (word == Words) #1 $finish;
  end
endmodule
