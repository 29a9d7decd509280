// What does not depend on the design space: the register map, states, and helpers for widths.
package ct_pkg;

  localparam logic [7:0] RegId           = 8'h00;
  localparam logic [7:0] RegControl      = 8'h04;
  localparam logic [7:0] RegMode         = 8'h08;
  localparam logic [7:0] RegStatus       = 8'h0c;
  localparam logic [7:0] RegIrq          = 8'h10;
  localparam logic [7:0] RegWindow       = 8'h14;
  localparam logic [7:0] RegMissLimit    = 8'h18;
  localparam logic [7:0] RegCoefIndex    = 8'h1c;
  localparam logic [7:0] RegCoefData     = 8'h20;
  localparam logic [7:0] RegCounterIndex = 8'h24;
  localparam logic [7:0] RegCounterLo    = 8'h28;
  localparam logic [7:0] RegCounterHi    = 8'h2c;
  localparam logic [7:0] RegChoice0      = 8'h30;
  localparam logic [7:0] RegChoice1      = 8'h34;
  localparam logic [7:0] RegConfigs      = 8'h38;

  localparam logic [31:0] IdValue = 32'h4354_0001;

  localparam int ModeTime        = 0;
  localparam int ModeEnergyDelay = 1;
  localparam int ModeDrop        = 2;
  localparam int ModeIrq         = 3;
  localparam int ModeMissLimit   = 4;

  localparam logic [2:0] StateIdle    = 3'd0;
  localparam logic [2:0] StateClear   = 3'd1;
  localparam logic [2:0] StateObserve = 3'd2;
  localparam logic [2:0] StateDrain   = 3'd3;
  localparam logic [2:0] StateSelect  = 3'd4;
  localparam logic [2:0] StateDone    = 3'd5;

  // A result counter's index is {1'b1, row, column}.
  localparam int ResultRowBits = 17;
  localparam logic [1:0] ColumnMisses     = 2'd0;
  localparam logic [1:0] ColumnWritebacks = 2'd1;
  localparam logic [1:0] ColumnL1iMisses  = 2'd2;
  localparam logic [1:0] ColumnL1dMisses  = 2'd3;

  // What a selector step multiplies: a sum of activity counters, or {2'b10, column}.
  localparam logic [3:0] SourceReferences   = 4'd0;
  localparam logic [3:0] SourceInstructions = 4'd1;
  localparam logic [3:0] SourceFetches      = 4'd2;
  localparam logic [3:0] SourceDataReads    = 4'd3;
  localparam logic [3:0] SourceSideReads    = 4'd4;
  localparam logic [3:0] SourceWrites       = 4'd5;

  localparam int SideInstr   = 0;
  localparam int SideUnified = 2;

  // A vector needs at least one bit; where the model has none, that bit is a constant zero.
  function automatic int at_least_one(input int bits);
    at_least_one = bits > 0 ? bits : 1;
  endfunction

  function automatic int index_bits(input int count);
    index_bits = at_least_one($clog2(count));
  endfunction

  function automatic int value_bits(input int largest);
    value_bits = at_least_one($clog2(largest + 1));
  endfunction

endpackage
