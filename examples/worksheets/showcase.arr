# An island rises, a forest grows, a city is built and vehicles drive through it. Five kinds of
# generator make the geometry, and ../behaviour/showcase.beh moves it and the camera.
Arranger Arranger {
};

NetworkGenerator Island {
    File = ../terrain/coast.terrain;
    Arguments = --seed 4;
};

GeneratorClass Broadleaves {
    Nonterminal = broadleaf;
    File = ../lsystem/broadleaf.lsys;
    Variants = 3;
};

GeneratorClass Conifers {
    Nonterminal = conifer;
    File = ../lsystem/conifer.lsys;
    Variants = 3;
};

NonterminalSubstitutor Plant {
};

MatrixModifier Enlarge {
    Matrix = (1.4 0 0 0  0 1.4 0 0  0 0 1.4 0  40 -9.5 70 1);
};

NetworkGenerator City {
    File = ../collage/city.collage;
};

GeneratorClass Limes {
    Nonterminal = tree;
    File = ../lsystem/broadleaf.lsys;
    Variants = 2;
};

NonterminalSubstitutor Green {
};

Translator Shore {
    xVector = 330;
    yVector = 18;
    zVector = 470;
};

NetworkGenerator Monument {
    File = ../nifs/sierpinski.def;
    Arguments = --depth 5;
};

MatrixModifier Pedestal {
    Matrix = (70 0 0 0  0 70 0 0  0 0 70 0  140 18 570 1);
};

NetworkGenerator Cars {
    File = ../vehicle/cars.mcl;
    Arguments = --count 32;
};

StreamCombiner All {
};

Behaviour Story {
    File = ../behaviour/showcase.beh;
};

ObjectViewer Viewer {
    Launch = true;
    Look = daylight;
    Haze = 14000;
};

Stream .Island {
    Source = Island;
    Destination = Plant;
};

Stream .Island.Plant {
    Source = Plant;
    Destination = Enlarge;
};

Stream .Island.Plant.Enlarge {
    Source = Enlarge;
    Destination = All;
};

Stream (.Island.Plant.Enlarge&.City.Green.Shore&.Monument.Pedestal&.Cars).All {
    Source = All;
    Destination = Story;
};

Stream (.Island.Plant.Enlarge&.City.Green.Shore&.Monument.Pedestal&.Cars).All.Story {
    Source = Story;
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

Stream .City {
    Source = City;
    Destination = Green;
};

Stream .City.Green {
    Source = Green;
    Destination = Shore;
};

Stream .City.Green.Shore {
    Source = Shore;
    Destination = All;
};

Stream .Limes {
    Source = Limes;
    Destination = Green;
};

Stream .Monument {
    Source = Monument;
    Destination = Pedestal;
};

Stream .Monument.Pedestal {
    Source = Pedestal;
    Destination = All;
};

Stream .Cars {
    Source = Cars;
    Destination = All;
};
