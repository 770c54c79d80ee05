export { targetsDiffer } from "../connection/same-run";
