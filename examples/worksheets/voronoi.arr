# Points rise onto a paraboloid, and its tangent planes make their Voronoi diagram. It is the worked
# example of the MAM/VRS paper; ../voronoi/voronoi.beh tells the story.
Arranger Arranger {
};

FileSource Model {
    File = ../voronoi/voronoi.scene;
};

TextGenerator Title {
    Text = VORONOI;
    Height = 0.6;
    Depth = 0.15;
};

StreamCombiner Both {
    Type = tickWise;
};

Behaviour Story {
    File = ../voronoi/voronoi.beh;
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .Model {
    Source = Model;
    Destination = Both;
};

Stream .Title {
    Source = Title;
    Destination = Both;
};

Stream (.Model&.Title).Both {
    Source = Both;
    Destination = Story;
};

Stream (.Model&.Title).Both.Story {
    Source = Story;
    Destination = Viewer;
};
