export { denseProduct } from "./product";
export {
  denseAddDiagonal,
  denseAddOuter,
  denseCopy,
  denseFill,
  denseMirror,
  denseMultiplyAdd,
  denseScale,
  denseScatter,
  denseTransposeMultiplyAdd,
} from "./matrix";
export { denseSolveTriangularMany } from "./triangular";
export * from "./cholesky";
export { qrApply, qrFactor, qrForm } from "./qr";
export * from "./qr-update";
export * from "./eigen";
