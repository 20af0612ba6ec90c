/** A Maude file is built into the program as its text. */
declare module '*.maude' {
  const text: string;
  export default text;
}
