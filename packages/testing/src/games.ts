export { SUITES } from "../../experiments/src/suites";
