# A chain code and a networked IFS grow side by side, each in a process of its own.
Arranger Arranger {
};

NetworkGenerator Curve {
    File = ../chaincode/hilbert-maze.chain;
    Arguments = --grow --rate 1;
};

NetworkGenerator Sponge {
    File = ../nifs/menger.def;
    Arguments = --grow --rate 1 --depth 5;
};

MatrixModifier Place {
    Matrix = (22 0 0 0  0 22 0 0  0 0 22 0  30 -0.5 -12 1);
};

StreamCombiner Both {
    Type = tickWise;
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .Curve {
    Source = Curve;
    Destination = Both;
};

Stream (.Curve&.Sponge.Place).Both {
    Source = Both;
    Destination = Viewer;
};

Stream .Sponge {
    Source = Sponge;
    Destination = Place;
};

Stream .Sponge.Place {
    Source = Place;
    Destination = Both;
};
