export { LivePage as default } from "./_live/live";
