export { SUITES } from "@slalom/experiments/suites";
