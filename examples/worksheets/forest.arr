# An island, forested with thousands of trees. Ten processes make them all: each variant is derived
# once, and shared among the sites.
Arranger Arranger {
};

NetworkGenerator Island {
    File = ../terrain/island.terrain;
    Arguments = --seed 4;
};

GeneratorClass Broadleaves {
    Nonterminal = broadleaf;
    File = ../lsystem/broadleaf.lsys;
    Variants = 5;
};

GeneratorClass Conifers {
    Nonterminal = conifer;
    File = ../lsystem/conifer.lsys;
    Variants = 4;
};

GeneratorClass Bushes {
    Nonterminal = bush;
    File = ../lsystem/bush.lsys;
    Variants = 1;
    Arguments = --depth 5;
};

NonterminalSubstitutor Plant {
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .Island {
    Source = Island;
    Destination = Plant;
};

Stream .Island.Plant {
    Source = Plant;
    Destination = Viewer;
};

Stream .Broadleaves {
    Source = Broadleaves;
    Destination = Plant;
};

Stream .Conifers {
    Source = Conifers;
    Destination = Plant;
};

Stream .Bushes {
    Source = Bushes;
    Destination = Plant;
};
