// The APB register file, which has no wait states. Settings can be written only while the tuner is idle.
module ct_tiny_registers import ct_regmap_pkg::*, ct_ledger_pkg::*, cachetuner_pkg::*; (
  input  logic                 clk_i,
  input  logic                 rst_ni,

  input  logic                 psel_i,
  input  logic                 penable_i,
  input  logic                 pwrite_i,
  input  logic [7:0]           paddr_i,
  input  logic [31:0]          pwdata_i,
  output logic [31:0]          prdata_o,
  output logic                 pslverr_o,
  output logic                 irq_o,

  input  state_e               state_i,
  input  config_reg_t [1:0]    configs_i,
  input  logic                 switch_i,
  input  logic                 lost_i,
  input  logic                 fetch_block_i,
  input  logic [GrainBits+1:0] allowance_i,
  input  logic [2:0]           slack_i,
  input  logic [StepsBits-1:0] balance_i,
  input  logic                 priced_i,

  output logic                 written_o,  // a write to paddr_i takes effect
  output logic                 launch_o,
  output logic                 abort_o,
  output logic [7:0]           wake_delay_o,
  output logic [6:0]           threshold_o,
  output logic [3:0]           length_o,
  output logic                 hits_o
);
  control_reg_t  command;
  status_reg_t   status;
  features_reg_t features;
  mode_reg_t     mode;
  logic [11:0]   hit_delay_q;
  logic [7:0]    wake_delay_q;
  logic [6:0]    threshold_q;
  logic [3:0]    length_q;
  logic          irq_q, irq_enable_q, lost_q;
  logic          idle, settable, ready, known, writable, readable, writes, commanded;

  assign command  = pwdata_i[$bits(control_reg_t)-1:0];
  assign idle     = state_i == StateIdle;
  assign settable = idle && !configs_i[0].pending && !configs_i[1].pending;
  assign known    = command.abort_run || (!command.start && !command.commit && (ready || !command.autonomous));
  assign ready    = priced_i && configs_i[0].valid && (Sides == 1 || configs_i[1].valid);

  always_comb begin
    case (paddr_i)
      RegControl:      writable = known;
      RegMode, RegIrq: writable = 1'b1;
      RegConfig0:      writable = settable && int'(pwdata_i[15:0]) < side_configs(0);
      RegConfig1:      writable = settable && int'(pwdata_i[15:0]) < side_configs(1);
      RegWakeDelay:    writable = idle && pwdata_i[15:8] == '0;
      RegPrice:        writable = idle && !priced_i;
      RegAllowance, RegSlack, RegThreshold, RegBlocks, RegHitDelay: writable = idle;
      default:         writable = 1'b0;
    endcase
  end

  assign writes    = psel_i && penable_i && pwrite_i;
  assign written_o = writes && writable;
  assign commanded = writes && paddr_i == RegControl && known;
  assign abort_o   = commanded && (command.abort_run || (command.stop && !idle));
  assign launch_o  = commanded && command.autonomous && !command.abort_run && idle;

  always_comb begin
    {status, features, mode} = '0;
    {status.state, status.autonomous, status.dropped} = {state_i, !idle, lost_q};
    {status.sampled, status.hashed} = {TinyGroupBits > 0, 1'b1};
    {features.tiny, features.autonomous, features.split} = {2'b11, Sides == 2};
    mode.irq = irq_enable_q;

    readable = 1'b1;
    case (paddr_i)
      RegId:                prdata_o = IdValue;
      RegControl, RegPrice: prdata_o = '0;
      RegMode:              prdata_o = 32'(mode);
      RegStatus:            prdata_o = 32'(status);
      RegIrq:               prdata_o = 32'(irq_q);
      RegConfigs:           prdata_o = Configs;
      RegDesign:            prdata_o = DesignHash;
      RegConfig0:           prdata_o = configs_i[0];
      RegConfig1:           prdata_o = configs_i[1];
      RegFeatures:          prdata_o = 32'(features);
      RegWakeDelay:         prdata_o = 32'(wake_delay_q);
      RegAllowance:         prdata_o = 32'(allowance_i);
      RegSlack:             prdata_o = 32'(slack_i);
      RegBalance:           prdata_o = 32'(balance_i);
      RegThreshold:         prdata_o = 32'(threshold_q);
      RegBlocks:            prdata_o = 32'(length_q);
      RegHitDelay:          prdata_o = 32'(hit_delay_q);
      default:              {readable, prdata_o} = '0;
    endcase
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {hit_delay_q, wake_delay_q, threshold_q, length_q, irq_q, irq_enable_q, lost_q} <= '0;
    end else begin
      if (fetch_block_i && !hits_o) hit_delay_q <= hit_delay_q - 1'b1;
      if (written_o) begin
        case (paddr_i)
          RegMode:      irq_enable_q <= pwdata_i[3];
          RegIrq:       if (pwdata_i[0]) irq_q <= 1'b0;
          RegWakeDelay: wake_delay_q <= pwdata_i[7:0];
          RegThreshold: threshold_q <= pwdata_i[6:0];
          RegBlocks:    length_q <= pwdata_i[3:0];
          RegHitDelay:  hit_delay_q <= pwdata_i[11:0];
          default: ;
        endcase
      end
      if (switch_i) irq_q <= 1'b1;
      lost_q <= !launch_o && (lost_q || (lost_i && !idle));
    end
  end

  logic unused_data;

  assign unused_data  = ^pwdata_i[31:16];
  assign pslverr_o    = psel_i && penable_i && (pwrite_i ? !writable : !readable);
  assign irq_o        = irq_q && irq_enable_q;
  assign wake_delay_o = wake_delay_q;
  assign threshold_o  = threshold_q;
  assign length_o     = length_q;
  assign hits_o       = hit_delay_q == '0;
endmodule
