# A Möbius strip grows round a solid, without end. While it runs, change the angles of Tilt.
Arranger Arranger {
};

MoebiusGenerator Ring {
    Radius = 25;
};

Rotator Tilt {
    xVector = 20;
};

PolyhedronGenerator Core {
    Shape = dodecahedron;
    Radius = 12;
};

StreamCombiner Both {
    Type = tickWise;
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .Ring {
    Source = Ring;
    Destination = Tilt;
};

Stream .Ring.Tilt {
    Source = Tilt;
    Destination = Both;
};

Stream (.Ring.Tilt&.Core).Both {
    Source = Both;
    Destination = Viewer;
};

Stream .Core {
    Source = Core;
    Destination = Both;
};
