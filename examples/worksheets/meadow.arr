# A meadow of a few hundred thousand blades. Each kind of plant is derived a few times, and shared
# among the sites.
Arranger Arranger {
};

NetworkGenerator Hill {
    File = ../terrain/meadow.terrain;
};

GeneratorClass Grass {
    Nonterminal = grass;
    File = ../lsystem/grass.lsys;
    Variants = 3;
};

GeneratorClass Flowers {
    Nonterminal = flower;
    File = ../lsystem/wildflower.lsys;
    Variants = 6;
};

GeneratorClass Tree {
    Nonterminal = tree;
    File = ../lsystem/maple.lsys;
    Variants = 1;
};

NonterminalSubstitutor Plant {
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .Hill {
    Source = Hill;
    Destination = Plant;
};

Stream .Hill.Plant {
    Source = Plant;
    Destination = Viewer;
};

Stream .Grass {
    Source = Grass;
    Destination = Plant;
};

Stream .Flowers {
    Source = Flowers;
    Destination = Plant;
};

Stream .Tree {
    Source = Tree;
    Destination = Plant;
};
