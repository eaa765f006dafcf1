mod assemblies;
mod clips;
mod installs;
mod materials;
mod ships;
