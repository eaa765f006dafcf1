mod actors;
