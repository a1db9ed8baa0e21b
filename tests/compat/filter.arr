# The strip gains a pyramid at every tick. The check puts each operator in the place of TYPE.
MoebiusGenerator Ring { Rate = 0; };
TYPE Filter { };
ObjectFile Out { File = out.oni; };
Stream .Ring { Source = Ring; Destination = Filter; };
Stream .Ring.Filter { Source = Filter; Destination = Out; };
