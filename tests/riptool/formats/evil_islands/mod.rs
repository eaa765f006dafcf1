mod figures;
mod installs;
mod looks;
mod maps;
mod people;
mod settings;
