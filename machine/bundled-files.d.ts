/** The text of everything in drivers/ and images/, by path. The build makes this module. */
declare module "pdp11:bundled-files" {
  const files: Readonly<Record<string, string>>;
  export default files;
}
