export { SUITES } from "../../packages/experiments/src/suites";
