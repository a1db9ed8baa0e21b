# The collage city, with L-system trees on its greens and vehicles at its kerbs.
Arranger Arranger {
};

NetworkGenerator City {
    File = ../collage/city.collage;
};

GeneratorClass Trees {
    Nonterminal = tree;
    File = ../lsystem/broadleaf.lsys;
    Variants = 4;
};

GeneratorClass Vehicles {
    Nonterminal = car;
    File = ../vehicle/cars.mcl;
    Variants = 24;
    Arguments = --randomize;
};

NonterminalSubstitutor Fill {
};

ObjectViewer Viewer {
    Launch = true;
};

Stream .City {
    Source = City;
    Destination = Fill;
};

Stream .City.Fill {
    Source = Fill;
    Destination = Viewer;
};

Stream .Trees {
    Source = Trees;
    Destination = Fill;
};

Stream .Vehicles {
    Source = Vehicles;
    Destination = Fill;
};
