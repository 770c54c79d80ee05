/** jStat ships no types. These are the quantile functions that Slalom uses. */
declare module "jstat" {
  const jStat: {
    studentt: { inv(probability: number, degrees: number): number };
    beta: { inv(probability: number, alpha: number, beta: number): number };
  };
  export default jStat;
}
