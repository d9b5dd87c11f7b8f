export { expressionNlp } from "./expression-nlp.js";
