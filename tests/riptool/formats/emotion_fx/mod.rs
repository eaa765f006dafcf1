mod actors;
mod paradox;
