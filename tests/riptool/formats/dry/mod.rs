mod companions;
mod materials;
mod models;
mod scenes;
