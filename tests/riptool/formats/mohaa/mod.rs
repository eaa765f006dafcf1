mod installs;
mod levels;
mod models;
mod shaders;
