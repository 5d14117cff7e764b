//! A small statement that uses everything, and provers who cheat on it.

mod cancelling;
mod fillers;
mod fitting;
mod hiding;
mod implied;
mod soundness;
mod steps;
mod toy;
mod vector;
mod wide;
