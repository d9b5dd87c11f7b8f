// The quotient graph of an elimination, with approximate degrees: Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl.
// 17 (1996). A node is a variable until it is eliminated, and then an element: the clique of the variables it touched.
import { I32s } from "../arrays";

/** The `seen` of an element that another has swallowed. */
const ABSORBED = i32.MAX_VALUE;

/** Lists hold the addresses of nodes. */
@unmanaged
export class Node {
  /** Rows that a variable stands for: negated while it is in the newest element, 0 once merged or eliminated. */
  weight: i32;
  /** A bound on a variable's external degree, or an element's weight. */
  degree: i32;
  /** For an element, its weight outside the newest element, and the step at which that was set. */
  outside: i32;
  seen: i32;
  /** A variable lists its elements first, then variables. */
  list: I32s;
  length: i32;
  elements: i32;
  /** A variable may be chosen once its stage has come. */
  stage: i32;
  /** Links of the queue, or of a hash chain. `link` is the address of the pointer to this node, 0 outside the queue. */
  next: usize;
  link: usize;
  hash: i32;
  mark: i32;
  /** The variables merged into one form a ring. */
  member: Node;
  /** The address of the variable whose stage comes when this one is eliminated, or 0. */
  follower: usize;

  @inline static in(list: I32s, k: i32): Node {
    return changetype<Node>(list[k]);
  }

  @inline get address(): i32 {
    return changetype<i32>(this);
  }

  @inline dequeue(): void {
    const link = this.link;
    if (!link) return;
    const next = this.next;
    store<usize>(link, next);
    if (next) changetype<Node>(next).link = link;
    this.link = 0;
  }

  @inline absorb(): void {
    this.seen = ABSORBED;
    this.length = 0;
  }

  /**
   * Turns this variable into the element of all that it reaches, and absorbs its elements. The new list goes to `room`
   * unless it fits in place. Returns how much of the room it took.
   */
  @inline becomeElement(room: I32s): i32 {
    const own = this.list;
    const elements = this.elements;
    const clique = elements == 0 ? own : room;
    let size = 0;
    let total = 0;
    for (let t = 0; t <= elements; t++) {
      let list = own.from(elements);
      let length = this.length - elements;
      if (t < elements) {
        const element = Node.in(own, t);
        list = element.list;
        length = element.length;
        element.absorb();
      }
      for (let k = 0; k < length; k++) {
        const v = Node.in(list, k);
        const rows = v.weight;
        if (rows <= 0) continue;
        v.weight = -rows;
        total += rows;
        clique[size++] = v.address;
        v.dequeue();
      }
    }
    this.list = clique;
    this.length = size;
    this.degree = total;
    return elements == 0 ? 0 : size;
  }

  /** Takes this variable, a member of the newest element, off `outside` of its other elements: Algorithm 2. */
  @inline discount(step: i32): void {
    const list = this.list;
    const negated = this.weight;
    for (let k = 0, elements = this.elements; k < elements; k++) {
      const element = Node.in(list, k);
      const seen = element.seen;
      element.outside = select(element.outside, element.degree, seen >= step) + negated;
      element.seen = max(seen, step);
    }
  }

  /**
   * Prunes the list, puts the pivot first in it, bounds the degree outside the pivot's element and hashes the rest.
   * Returns the new length.
   */
  @inline update(pivot: Node): i32 {
    const list = this.list;
    let degree = 0;
    let hash = 0;
    let kept = 0;
    let k = 0;
    for (const end = this.elements; k < end; k++) {
      const element = Node.in(list, k);
      if (element.seen == ABSORBED) continue;
      if (element.outside == 0) element.absorb();
      else {
        degree += element.outside;
        hash += element.address;
        list[kept++] = element.address;
      }
    }
    const elements = kept;
    for (const end = this.length; k < end; k++) {
      const v = Node.in(list, k);
      if (v.weight <= 0) continue;
      degree += v.weight;
      hash += v.address;
      list[kept++] = v.address;
    }
    // The pivot or one of its elements has left the list, so there is room for one more.
    list[kept] = list[elements];
    list[elements] = list[0];
    list[0] = pivot.address;
    this.elements = elements + 1;
    this.degree = min(this.degree, degree);
    this.hash = hash;
    return (this.length = kept + 1);
  }

  /** Merges into this variable those after it in its hash chain that have the same list and stage. */
  absorbTwins(stamp: i32): void {
    const length = this.length;
    let marked = false;
    for (let before: Node = this; before.next;) {
      const other = changetype<Node>(before.next);
      let k = 0;
      if (other.hash == this.hash && other.length == length && other.stage == this.stage) {
        if (!marked) for (k = 1; k < length; k++) Node.in(this.list, k).mark = stamp;
        marked = true;
        for (k = 1; k < length && Node.in(other.list, k).mark == stamp;) k++;
      }
      if (k < length) {
        before = other;
        continue;
      }
      this.weight += other.weight;
      other.weight = other.length = 0;
      const ring = this.member;
      this.member = other.member;
      other.member = ring;
      before.next = other.next;
    }
  }
}
