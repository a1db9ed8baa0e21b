# An island, forested with thousands of trees. Ten processes make them all: each variant is derived
# once, and shared among the sites. From afar, rods do as well as smooth limbs, and are shared too.
Arranger Arranger {
};

NetworkGenerator Island {
    File = ../terrain/island.terrain;
    Arguments = --seed 4;
};

GeneratorClass Broadleaves {
    Nonterminal = broadleaf;
    File = ../lsystem/beech.lsys;
    Variants = 5;
    Arguments = --set smooth=0;
};

GeneratorClass Conifers {
    Nonterminal = conifer;
    File = ../lsystem/spruce.lsys;
    Variants = 4;
    Arguments = --set smooth=0;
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
