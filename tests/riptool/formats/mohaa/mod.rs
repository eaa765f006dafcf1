mod installs;
mod models;
mod shaders;
