/** What a span or a group is called. */
export interface NodeName {
  category: string;
  title: string;
}
