# Ein Wort, zur Seite gerückt
Arranger Arranger { defaultBufferSize = 4096; };
NetworkGenerator Word { File = "word.cc"; Arguments = --seed 2; xPos = 0; yPos = 0; };
Translator Aside { xVector = -1.5; Color = (10, 20, 30); };
ObjectFile Out { File = out.oni; };
Stream .Word { Source = Word; Destination = Aside; };
Stream .Word.Aside { Source = Aside; Destination = Out; };
