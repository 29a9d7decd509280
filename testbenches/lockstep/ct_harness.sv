// The top level for lockstep.cpp. scripts/cosim writes the two included files from the model's signal list:
// sample.svh copies each signal to the place that cachetuner_snapshot gives it.
`include "size.svh"

module ct_harness (
  input  logic        clk_i, rst_ni,
  input  logic        fetch_valid_i, fetch_split_i, data_valid_i, data_write_i, data_split_i,
  input  logic [63:0] fetch_addr_i, data_addr_i,
  input  logic        psel_i, penable_i, pwrite_i,
  input  logic [7:0]  paddr_i,
  input  logic [31:0] pwdata_i,
  output logic [31:0] prdata_o,
  output logic        bus_ready_o, observing_o, pready_o, pslverr_o, irq_o,
  output logic [1:0]  config_valid_o,
  output logic [15:0] config0_o, config1_o,

  input  logic                 sample_i,
  output logic [StateBits-1:0] state_o
);
  cachetuner dut (.*);

  always @(posedge sample_i) begin
    `include "sample.svh"
  end
endmodule
