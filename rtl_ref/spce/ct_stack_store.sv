// Stages 2 and 4: stack read and stack write-back, around the stack SRAM.
//
// A row read in cycle t is in entries_q in cycle t + SramLatency + 1, and its new value is written at the end of
// the cycle after that. With one-row stacks, beats follow each other too closely to see these writes, so the
// newest copy of a row is bypassed: from conflict evaluation, or from the last SramLatency + 1 write-backs.
module ct_stack_store import ct_pkg::*, cachetuner_pkg::*; #(
  parameter  int Unit      = 0,
  localparam int LineBits  = unit_line_bits(Unit),
  localparam int Rows      = unit_rows(Unit),
  localparam int RowBits   = index_bits(Rows),
  localparam int Lanes     = unit_lanes(Unit),
  localparam int EntryBits = unit_entry_bits(Unit),
  localparam int WordBits  = Lanes * EntryBits
) (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  logic                 clear_i,
  input  logic [ClearBits-1:0] clear_row_i,

  input  logic                 valid_i,
  input  logic [LineBits-1:0]  line_i,
  input  logic                 write_i,
  input  logic [RowBits-1:0]   row_i,

  output logic                 valid_o,
  output logic [LineBits-1:0]  line_o,
  output logic                 write_o,
  output logic [RowBits-1:0]   row_o,
  output logic [WordBits-1:0]  entries_o,

  // From conflict evaluation: head_i enters lane 0, and each other lane of moves_i takes the entry above it.
  input  logic                 flush_i,
  input  logic                 shift_i,
  input  logic [EntryBits-1:0] head_i,
  input  logic [Lanes-1:0]     moves_i,

  output logic                 busy_o
);
  localparam int Stacks   = 1 << unit_stack_bits(Unit);
  localparam int Depth    = Stacks * Rows;
  localparam int AddrBits = index_bits(Depth);
  localparam int History  = Rows == 1 ? SramLatency : 0;

  localparam logic [AddrBits-1:0] StackMask = ~({AddrBits{1'b1}} << unit_stack_bits(Unit));

  function automatic logic [AddrBits-1:0] address(input logic [LineBits-1:0] line, input logic [RowBits-1:0] row);
    address = AddrBits'(line & LineBits'(StackMask)) * AddrBits'(Rows) + AddrBits'(row);
  endfunction

  // Read

  logic [SramLatency:0]               read_valid, read_write;
  logic [SramLatency:0][LineBits-1:0] read_line;
  logic [SramLatency:0][RowBits-1:0]  read_row;

  assign {read_valid[0], read_line[0], read_write[0], read_row[0]} = {valid_i, line_i, write_i, row_i};

  for (genvar age = 0; age < SramLatency; age++) begin : g_read
    logic                valid_q, write_q;
    logic [LineBits-1:0] line_q;
    logic [RowBits-1:0]  row_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {valid_q, line_q, write_q, row_q} <= '0;
      end else begin
        valid_q <= read_valid[age] && !flush_i;
        if (read_valid[age]) {line_q, write_q, row_q} <= {read_line[age], read_write[age], read_row[age]};
      end
    end

    assign {read_valid[age+1], read_line[age+1], read_write[age+1], read_row[age+1]} = {valid_q, line_q, write_q, row_q};
  end

  // Bypass

  logic [WordBits-1:0]            entries_d, shifted, read_data;
  logic [AddrBits-1:0]            arriving, evaluated;
  logic [History:0]               written_valid;
  logic [History:0][AddrBits-1:0] written_address;
  logic [History:0][WordBits-1:0] written_entries;

  assign arriving  = address(read_line[SramLatency], read_row[SramLatency]);
  assign evaluated = address(line_o, row_o);

  always_comb begin
    shifted = (entries_o << EntryBits) | WordBits'(head_i);
    for (int lane = 0; lane < Lanes; lane++) begin
      if (!moves_i[lane]) shifted[lane*EntryBits+:EntryBits] = entries_o[lane*EntryBits+:EntryBits];
    end

    entries_d = read_data;
    if (Rows == 1) begin
      for (int age = History; age >= 0; age--) begin
        if (written_valid[age] && written_address[age] == arriving) entries_d = written_entries[age];
      end
      if (valid_o && evaluated == arriving) entries_d = shifted;
    end
  end

  if (1) begin : g_evaluated
    logic                valid_q, write_q;
    logic [LineBits-1:0] line_q;
    logic [RowBits-1:0]  row_q;
    logic [WordBits-1:0] entries_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {valid_q, line_q, write_q, row_q} <= '0;
        entries_q <= '0;
      end else begin
        valid_q <= read_valid[SramLatency] && !flush_i;
        if (read_valid[SramLatency]) begin
          {line_q, write_q, row_q} <= {read_line[SramLatency], read_write[SramLatency], read_row[SramLatency]};
          entries_q <= entries_d;
        end
      end
    end

    assign {valid_o, line_o, write_o, row_o} = {valid_q, line_q, write_q, row_q};
    assign entries_o = entries_q;
  end

  assign busy_o = valid_o || written_valid[0] || |read_valid[SramLatency:1];

  // Write-back

  for (genvar age = 0; age <= History; age++) begin : g_written
    localparam int Newer = age > 0 ? age - 1 : 0;

    logic                valid_q, valid_d;
    logic [AddrBits-1:0] address_q;
    logic [WordBits-1:0] entries_q;

    assign valid_d = age == 0 ? shift_i : written_valid[Newer];

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {valid_q, address_q} <= '0;
        entries_q <= '0;
      end else begin
        valid_q <= valid_d;
        if (valid_d) begin
          address_q <= age == 0 ? evaluated : written_address[Newer];
          entries_q <= age == 0 ? shifted : written_entries[Newer];
        end
      end
    end

    assign written_valid[age]   = valid_q;
    assign written_address[age] = address_q;
    assign written_entries[age] = entries_q;
  end

  ct_sram #(.Depth(Depth), .Width(WordBits), .Latency(SramLatency)) u_sram (
    .clk_i, .read_i(valid_i), .read_addr_i(address(line_i, row_i)), .read_data_o(read_data),
    .write_i     (clear_i ? int'(clear_row_i) < Depth : written_valid[0]),
    .write_addr_i(clear_i ? AddrBits'(clear_row_i) : written_address[0]),
    .write_data_i(clear_i ? '0 : written_entries[0])
  );
endmodule
