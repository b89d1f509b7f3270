#NEXUS
[Made-up trees, laid out as MrBayes writes them.]
begin trees;
   translate
      1 Bubo_bubo,
      2 Strix_aluco,
      3 Asio_otus,
      4 Athene_noctua,
      5 Otus_scops,
      6 Tyto_alba;
   tree gen.0 = [&U] ((3,5),1,((2,4),6));
   tree gen.500 = [&U] ((4,5),1,((2,3),6));
   tree gen.1000 = [&U] ((1,3),2,((4,5),6));
   tree gen.1500 = [&U] ((1,3),2,((4,5),6));
   tree gen.2000 = [&U] ((1,2),3,((4,5),6));
   tree gen.2500 = [&U] ((1,2),3,((4,5),6));
   tree gen.3000 = [&U] ((1,2),3,((4,6),5));
   tree gen.3500 = [&U] ((1,2),3,((4,6),5));
   tree gen.4000 = [&U] ((1,2),3,((4,5),6));
   tree gen.4500 = [&U] ((1,2),3,((4,5),6));
   tree gen.5000 = [&U] ((1,2),3,((4,5),6));
   tree gen.5500 = [&U] ((1,2),3,((4,5),6));
   tree gen.6000 = [&U] ((1,2),3,((4,5),6));
   tree gen.6500 = [&U] ((1,2),3,((4,5),6));
   tree gen.7000 = [&U] ((1,2),3,((4,5),6));
   tree gen.7500 = [&U] ((1,2),3,((4,5),6));
   tree gen.8000 = [&U] ((1,2),3,((4,6),5));
   tree gen.8500 = [&U] ((1,3),2,((4,5),6));
   tree gen.9000 = [&U] ((1,3),2,((4,5),6));
   tree gen.9500 = [&U] ((1,2),3,((4,5),6));
end;
