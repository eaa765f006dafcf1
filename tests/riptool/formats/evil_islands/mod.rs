mod figures;
mod installs;
mod looks;
mod maps;
