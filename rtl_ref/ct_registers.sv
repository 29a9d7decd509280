// The APB register file. A write has no wait state. A read has one, which covers the counter multiplexer.
// While the selector runs it owns that multiplexer and the coefficient memory, and access to them is an error.
module ct_registers import ct_pkg::*, cachetuner_pkg::*; (
  input  logic             clk_i,
  input  logic             rst_ni,

  input  logic             psel_i,
  input  logic             penable_i,
  input  logic             pwrite_i,
  input  logic [7:0]       paddr_i,
  input  logic [31:0]      pwdata_i,
  output logic [31:0]      prdata_o,
  output logic             pready_o,
  output logic             pslverr_o,
  output logic             irq_o,

  input  logic             selecting_i,
  input  logic             selected_i,
  input  logic [31:0]      status_i,
  input  logic [63:0]      counter_i,
  input  logic [1:0][31:0] choices_i,

  output logic             start_o,
  output logic             stop_o,
  output logic [4:0]       mode_o,
  output logic [31:0]      window_o,
  output logic [19:0]      miss_limit_o,
  output logic             coef_write_o,
  output logic [19:0]      coef_index_o,
  output logic [19:0]      counter_index_o
);
  logic [4:0]  mode_q;
  logic [31:0] window_q, prdata_q, prdata_d;
  logic [19:0] miss_limit_q, coef_index_q, counter_index_q;
  logic        irq_q, waited_q, read_error_q, read_error_d;
  logic        writable, writing, reading;

  always_comb begin
    case (paddr_i)
      RegControl, RegMode, RegIrq, RegWindow, RegMissLimit, RegCoefIndex, RegCounterIndex: writable = 1'b1;
      RegCoefData: writable = !selecting_i && coef_index_q < 20'(Coefficients);
      default:     writable = 1'b0;
    endcase
  end

  always_comb begin
    prdata_d     = '0;
    read_error_d = 1'b0;
    case (paddr_i)
      RegId:           prdata_d = IdValue;
      RegMode:         prdata_d = 32'(mode_q);
      RegStatus:       prdata_d = status_i;
      RegIrq:          prdata_d = 32'(irq_q);
      RegWindow:       prdata_d = window_q;
      RegMissLimit:    prdata_d = 32'(miss_limit_q);
      RegCoefIndex:    prdata_d = 32'(coef_index_q);
      RegCounterIndex: prdata_d = 32'(counter_index_q);
      RegCounterLo:    if (selecting_i) read_error_d = 1'b1; else prdata_d = counter_i[31:0];
      RegCounterHi:    if (selecting_i) read_error_d = 1'b1; else prdata_d = counter_i[63:32];
      RegChoice0:      prdata_d = choices_i[0];
      RegChoice1:      prdata_d = choices_i[1];
      RegConfigs:      prdata_d = Configs;
      RegControl, RegCoefData: ;
      default:         read_error_d = 1'b1;
    endcase
  end

  assign writing = psel_i && penable_i && pwrite_i;
  assign reading = psel_i && penable_i && !pwrite_i;

  assign prdata_o  = prdata_q;
  assign pready_o  = pwrite_i || waited_q;
  assign pslverr_o = (writing && !writable) || (reading && waited_q && read_error_q);
  assign irq_o     = irq_q && mode_q[ModeIrq];

  assign start_o         = writing && paddr_i == RegControl && pwdata_i[0];
  assign stop_o          = writing && paddr_i == RegControl && pwdata_i[1];
  assign coef_write_o    = writing && paddr_i == RegCoefData && writable;
  assign mode_o          = mode_q;
  assign window_o        = window_q;
  assign miss_limit_o    = miss_limit_q;
  assign coef_index_o    = coef_index_q;
  assign counter_index_o = counter_index_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {mode_q, window_q, prdata_q, miss_limit_q, coef_index_q, counter_index_q, irq_q, waited_q, read_error_q} <= '0;
    end else begin
      if (writing) begin
        case (paddr_i)
          RegMode:         mode_q <= pwdata_i[4:0];
          RegIrq:          if (pwdata_i[0]) irq_q <= 1'b0;
          RegWindow:       window_q <= pwdata_i;
          RegMissLimit:    miss_limit_q <= pwdata_i[19:0];
          RegCoefIndex:    coef_index_q <= pwdata_i[19:0];
          RegCoefData:     if (writable) coef_index_q <= coef_index_q + 1'b1;
          RegCounterIndex: counter_index_q <= pwdata_i[19:0];
          default: ;
        endcase
      end
      if (selected_i) irq_q <= 1'b1;
      waited_q <= reading && !waited_q;
      if (reading && !waited_q) begin
        prdata_q     <= prdata_d;
        read_error_q <= read_error_d;
      end
      if (reading && waited_q && !read_error_q && paddr_i == RegCounterHi) counter_index_q <= counter_index_q + 1'b1;
    end
  end
endmodule
