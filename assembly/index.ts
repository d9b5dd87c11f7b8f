export {
  allocate,
  allocateZeroed,
  blockBytes,
  bytesInUse,
  closeArena,
  openArena,
  reallocate,
  release,
  reserve,
  useArena,
} from "./memory";
export * from "./vector";
export * from "./sparse";
export * from "./dense";
export * from "./ldl";
export * from "./lu";
export * from "./krylov";
export * from "./cones";
export * from "./tape";
export * from "./qp";
export * from "./nlp";
export * from "./fit";
