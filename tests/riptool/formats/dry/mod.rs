mod companions;
mod materials;
mod models;
